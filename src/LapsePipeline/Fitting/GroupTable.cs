using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>One risk group of a model, with its life tables pooled over entry months.</summary>
internal sealed class GroupTable
{
    private readonly GroupedBook _book;
    private readonly int[] _factors;
    private readonly int _monthsBack;
    private readonly bool _keepsCounts;
    private string? _label;
    private LifeTable? _counts;
    private LifeTable? _monthly;
    private ObservedLifetime? _observed;

    /// <param name="keepsCounts">
    /// If not, they are added up each time that they are asked for.
    /// </param>
    public GroupTable(
        GroupedBook book,
        Segment segment,
        int[] factors,
        int[] levels,
        EntryMonth[] months,
        bool keepsCounts
    )
    {
        _book = book;
        _factors = factors;
        _monthsBack = segment.MonthsBack;
        _keepsCounts = keepsCounts;
        Levels = levels;
        Months = months;
    }

    public int[] Levels { get; }

    public string[] LevelNames => [.. _factors.Zip(Levels, _book.Factors.LevelLabel)];

    public string Label => _label ??= _book.Factors.Label(_factors, Levels);

    /// <summary>The entry months of all its risk cells.</summary>
    public IReadOnlyList<EntryMonth> Months { get; }

    /// <summary>The cohorts of those months.</summary>
    public IEnumerable<Cohort> Cohorts => Cohort.In(Months);

    /// <summary>By the study's intervals.</summary>
    public LifeTable Counts => _counts ?? Keep(ref _counts, Count(_book.Intervals));

    public LifeTableRow[] Rows => Counts.Rows;

    /// <summary>By single policy months.</summary>
    public LifeTable Monthly => _monthly ?? Keep(ref _monthly, Count(Intervals.Monthly));

    public ObservedLifetime Observed =>
        _observed ?? Keep(ref _observed, new ObservedLifetime(Monthly.Rows));

    /// <summary>Whether this is the one group of a model without factors.</summary>
    public bool IsEveryone => Levels.Length == 0;

    public bool HasMissingLevel => Levels.Contains(Level.Missing);

    public LifeTable CountsBy(Intervals intervals)
    {
        if (intervals == _book.Intervals)
            return Counts;
        return intervals == Intervals.Monthly ? Monthly : Count(intervals);
    }

    public CalendarCounts ByCalendar() => new(Months, _monthsBack);

    private LifeTable Count(Intervals intervals) => _book.Count(Months, intervals, _monthsBack);

    private T Keep<T>(ref T? kept, T value)
        where T : class
    {
        kept = _keepsCounts ? value : null;
        return value;
    }
}
