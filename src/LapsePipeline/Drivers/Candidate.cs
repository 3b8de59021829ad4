using System.Text.RegularExpressions;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Drivers;

/// <summary>One way of reading a stored column, or the amount.</summary>
/// <param name="Timing">Null takes the value as it is stored.</param>
internal sealed record ColumnReading(string Header, int Slot, Timing? Timing = null)
{
    public const int AmountSlot = -1;

    public static ColumnReading Of(StoredColumn column) => new(column.Header, (int)column.Slot);
}

/// <summary>A column on its way to being ranked, flagged or skipped.</summary>
internal sealed partial class Candidate
{
    private readonly SurveyedColumn _column;

    public Candidate(SurveyedColumn column, List<FactorSettings> codings)
    {
        _column = column;
        Codings = [.. codings.Select(factor => new CodedColumn(column, factor))];
        Screened = Codings.Length > 0 ? Codings : [CodedColumn.ByPresence(column)];
    }

    /// <summary>Empty if it cannot be a factor.</summary>
    public CodedColumn[] Codings { get; }

    /// <summary>Even a column that cannot be a factor may be filled only for leavers.</summary>
    public CodedColumn[] Screened { get; }

    /// <summary>How <see cref="Screen"/> found it to give the outcome away, if it did.</summary>
    public ColumnNote? Leak { get; private set; }

    /// <summary>Why it cannot be a factor, if so.</summary>
    public ColumnNote? Obstacle =>
        Codings.Length > 0 ? null : new(_column.Header, CodingRule.Obstacle(_column));

    public void Screen(LevelLeakage levels, NumberLeakage numbers)
    {
        var evidence = numbers.Evidence(_column)
            ?? Screened.Select(levels.Evidence).FirstOrDefault(found => found is not null)
            ?? (
                AccumulationLeakage.Shows(_column)
                    ? "builds up from nothing with the time in force"
                    : null
            )
            ?? (
                CountsLapses().IsMatch(ColumnNames.Key(_column.Header))
                    ? "is named as a count of lapses"
                    : null
            );
        Leak = evidence is null ? null : new ColumnNote(_column.Header, evidence);
    }

    // A holder's cancellations include this policy's own. A surrender charge is no such count.
    [GeneratedRegex(
        "^(n|no|nr|num|number|total)?(of)?(lapse|cancellation|cancel|surrender|churn)s?(count)?$"
    )]
    private static partial Regex CountsLapses();
}
