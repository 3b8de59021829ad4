using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>One risk group of a model, with its life tables pooled over entry months.</summary>
internal sealed class GroupTable
{
    private readonly GroupedBook _book;
    private readonly int _monthsBack;
    private Counts? _monthly;
    private ObservedLifetime? _observed;

    public GroupTable(
        GroupedBook book,
        Segment segment,
        int[] factors,
        int[] levels,
        List<EntryMonth> months
    )
    {
        _book = book;
        _monthsBack = segment.MonthsBack;
        Levels = levels;
        LevelNames = [.. factors.Zip(levels, book.Factors.LevelLabel)];
        Label = book.Factors.Label(factors, levels);
        Months = months;
        Counts = CountsBy(book.Intervals);
    }

    public int[] Levels { get; }

    public string[] LevelNames { get; }

    public string Label { get; }

    /// <summary>The entry months of all its risk cells.</summary>
    public IReadOnlyList<EntryMonth> Months { get; }

    /// <summary>By the study's intervals.</summary>
    public Counts Counts { get; }

    public LifeTableRow[] Rows => Counts.Rows;

    /// <summary>By single policy months.</summary>
    public Counts Monthly => _monthly ??= _book.Count(Months, Intervals.Monthly, _monthsBack);

    public ObservedLifetime Observed => _observed ??= new ObservedLifetime(Monthly.Rows);

    /// <summary>Whether this is the one group of a model without factors.</summary>
    public bool IsEveryone => Levels.Length == 0;

    public bool HasMissingLevel => Levels.Contains(Level.Missing);

    public Counts CountsBy(Intervals intervals) =>
        intervals == Intervals.Monthly ? Monthly : _book.Count(Months, intervals, _monthsBack);

    public CalendarCounts ByCalendar() => new(Months, _monthsBack);
}
