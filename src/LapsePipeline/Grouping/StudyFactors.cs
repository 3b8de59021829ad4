using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>
/// The factors that a model may use, with the levels that the data has: the study's own, then
/// entry_month and entry_year. Elsewhere a factor is its position here.
/// </summary>
internal sealed class StudyFactors
{
    private readonly Factor[] _factors;
    private readonly int[] _entryMonths;
    private readonly int[] _entryYears;
    private readonly string[] _firstDays;

    public StudyFactors(ColumnLevels[] own, IEnumerable<EntryMonth> months)
    {
        Own = [.. Enumerable.Range(0, own.Length)];
        _entryMonths = [.. months.Select(month => month.Month).Distinct().Order()];
        _entryYears = [.. _entryMonths.Select(month => month / 12).Distinct()];
        _firstDays = Array.ConvertAll(_entryMonths, month => Days.Iso(Days.MonthStart(month)));
        _factors =
        [
            .. own.Select(OwnFactor),
            TimeFactor(FactorSettings.EntryMonth, _entryMonths, EntryMonthLabel),
            TimeFactor(FactorSettings.EntryYear, _entryYears, EntryYearLabel),
        ];
    }

    /// <summary>The positions of the study's own factors.</summary>
    public int[] Own { get; }

    public Factor this[int position] => _factors[position];

    public static string EntryMonthLabel(int month) =>
        Days.ToDate(Days.MonthStart(month)).ToString("yyyy-MM");

    /// <param name="year">Counted from the first that <see cref="Days"/> has.</param>
    public static string EntryYearLabel(int year) => $"{Days.FirstYear + year}";

    /// <summary>Of one of the book's entry months, as results spell it.</summary>
    public string FirstDayOf(int month) => _firstDays[Array.BinarySearch(_entryMonths, month)];

    public bool IsOwn(int position) => position < Own.Length;

    public string LevelLabel(int factor, int level) =>
        level == Level.Missing ? FactorSettings.MissingLabel : _factors[factor].Levels[level];

    /// <summary>Such as "age=18-34, score=Low".</summary>
    public string Label(int[] factors, int[] levels)
    {
        if (factors.Length == 0)
            return GroupedBook.Baseline;

        var parts = factors.Zip(levels, (factor, level) =>
            $"{_factors[factor].Name}={LevelLabel(factor, level)}"
        );
        return string.Join(", ", parts);
    }

    /// <summary>
    /// The entry months of some cells, gathered by some factors' levels, in order. Groups with a
    /// missing level are among them.
    /// </summary>
    public SortedDictionary<int[], List<EntryMonth>> Gather(SegmentCell[] cells, int[] factors)
    {
        var groups = new SortedDictionary<int[], List<EntryMonth>>(Level.GroupOrder);

        List<EntryMonth> GroupOf(SegmentCell cell, EntryMonth month)
        {
            var levels = Array.ConvertAll(factors, factor => LevelOf(factor, cell, month.Month));
            groups.TryAdd(levels, []);
            return groups[levels];
        }

        var variesByMonth = !factors.All(IsOwn);
        foreach (var cell in cells)
        {
            List<EntryMonth>? group = null;
            foreach (var month in cell.Months)
            {
                if (group is null || variesByMonth)
                    group = GroupOf(cell, month);
                group.Add(month);
            }
        }

        return groups;
    }

    // A level of missing values has no number, so such a factor cannot be a trend.
    private static Factor OwnFactor(ColumnLevels column)
    {
        var values =
            column.Settings.Missing == MissingRule.OwnLevel ? null : column.Settings.Values;
        return new Factor(column.Settings.Name, column.Labels, values);
    }

    // As a trend, time counts from the first entry.
    private static Factor TimeFactor(string name, int[] times, Func<int, string> label) =>
        new(name, [.. times.Select(label)], [.. times.Select(time => (double)time - times[0])]);

    private int LevelOf(int factor, SegmentCell cell, int entryMonth)
    {
        if (IsOwn(factor))
            return cell.Levels[factor];

        return _factors[factor].Name == FactorSettings.EntryMonth
            ? Array.BinarySearch(_entryMonths, entryMonth)
            : Array.BinarySearch(_entryYears, entryMonth / 12);
    }
}
