using System.Text.RegularExpressions;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Querying;

/// <summary>A way of naming a slice of time. Its values are whole numbers in order.</summary>
/// <param name="Step">The months in each of its periods.</param>
internal sealed partial record TimeColumn(string Name, TimeColumn.Clock Kind, int Step)
{
    public const string AttainedAge = "attained_age";

    public enum Clock
    {
        Policy,
        Calendar,
        Entry,
    }

    public static TimeColumn[] All { get; } =
    [
        new("policy_year", Clock.Policy, 12),
        new("policy_month", Clock.Policy, 1),
        new("calendar_year", Clock.Calendar, 12),
        new("calendar_quarter", Clock.Calendar, 3),
        new("calendar_month", Clock.Calendar, 1),
        new("entry_year", Clock.Entry, 12),
        new("entry_quarter", Clock.Entry, 3),
        new("entry_month", Clock.Entry, 1),
    ];

    /// <summary>Whether its labels are its numbers.</summary>
    public bool IsPlain => Kind == Clock.Policy || Step == 12;

    public static TimeColumn? Named(string name) =>
        Array.Find(All, column => ColumnNames.Key(column.Name) == ColumnNames.Key(name));

    public int ValueIn(Slice slice) =>
        Kind switch
        {
            Clock.Policy => slice.PolicyMonth / Step + 1,
            Clock.Calendar => (12 * Days.FirstYear + slice.CalendarMonth) / Step,
            _ => (12 * Days.FirstYear + slice.EntryMonth) / Step,
        };

    /// <summary>Like 3, 2024, "2024-Q1" or "2024-03".</summary>
    public object Label(int value) =>
        IsPlain ? value
        : Step == 3 ? $"{value / 4}-Q{value % 4 + 1}"
        : $"{value / 12}-{value % 12 + 1:00}";

    /// <summary>Null unless it is such a label.</summary>
    public double? Read(string label)
    {
        if (IsPlain)
            return NumberReader.Parse(label);

        if (
            Period().Match(label) is not { Success: true, Groups: var parts }
            || parts["quarter"].Success != (Step == 3)
        )
            return null;

        var (year, inYear) = (int.Parse(parts["year"].Value), int.Parse(parts["part"].Value));
        return inYear >= 1 && inYear <= 12 / Step ? year * (12 / Step) + inYear - 1 : null;
    }

    [GeneratedRegex("^(?<year>[0-9]{4})-?(?<quarter>[Qq])?(?<part>[0-9]{1,2})$")]
    private static partial Regex Period();
}
