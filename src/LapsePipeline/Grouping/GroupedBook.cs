using System.Collections.Concurrent;
using LapsePipeline.Grouping.Counting;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>
/// A tally that has been fed: levels in their final order, and cells in their segments.
/// </summary>
internal sealed class GroupedBook
{
    /// <summary>
    /// The risk group of everyone in a table of counts, and of no effect in a model.
    /// </summary>
    public const string Baseline = "baseline";

    private const int MostCellsOfNarrowBook = 5000;
    private const int YearsBeyondData = 5;

    private readonly ConcurrentDictionary<int, Lazy<GroupedBook>> _asKnown = [];

    private GroupedBook(Tally tally)
    {
        var columns = tally.Coders.Select((_, column) => LevelsOf(tally, column)).ToArray();
        var segmentColumns = columns[..tally.Plan.SegmentColumns.Length];
        var factorColumns = columns[segmentColumns.Length..];
        Columns = columns;
        References = new GroupReferences(tally.Plan, columns);
        var parts = Partition(tally, columns, segmentColumns);

        Tally = tally;
        FewestPoliciesInCell = tally
            .Cells.Select(cell => cell.Tally.Policies)
            .DefaultIfEmpty()
            .Min();
        Segments =
            segmentColumns.Length == 0
                ? [new Segment(Segment.All, [.. parts.SelectMany(part => part.Cells)])]
                : [Pooled(parts, tally.Counter), .. parts];

        var ofAll = Segments[0].Cells;
        Parallelism.For(
            ofAll.Length,
            cell => ofAll[cell].CountAndKeep(withExposure: !IsWide),
            CancellationToken.None
        );
        Factors = new StudyFactors(factorColumns, Segments[0].Months);
        LastMonthObserved = (int)
            Count(Segments[0].Months, Intervals.Monthly).Rows.LastOrDefault().To;
    }

    public Tally Tally { get; }

    public StudyPlan Plan => Tally.Plan;

    /// <summary>The segment columns, then the study's own factors.</summary>
    public ColumnLevels[] Columns { get; }

    public StudyFactors Factors { get; }

    /// <summary>The first is "all".</summary>
    public Segment[] Segments { get; }

    public Intervals Intervals => Plan.Clock.Intervals;

    /// <summary>With so many risk cells that memory, and not time, is what it must spare.</summary>
    public bool IsWide => Segments[0].Cells.Length > MostCellsOfNarrowBook;

    /// <summary>Of any one combination of levels in any one segment.</summary>
    public long FewestPoliciesInCell { get; }

    public GroupReferences References { get; }

    /// <summary>The end of the last policy month in which anyone was at risk.</summary>
    public int LastMonthObserved { get; }

    /// <summary>The policy years that assumptions are given for.</summary>
    public int AssumptionYears =>
        Plan.Study.AssumptionYears
        ?? Math.Max(YearsObserved + YearsBeyondData, Plan.Basis.UltimateFrom ?? 0);

    /// <summary>The policy years in which anyone was at risk.</summary>
    public int YearsObserved => (LastMonthObserved + 11) / 12;

    /// <summary>For how many periods up to the cut-off a segment's policies were observed.</summary>
    public int MonthsOfHistory(Segment segment)
    {
        var periods = Cohort.In(segment.Months).Select(cohort => cohort.Key.Period + 1);
        return Math.Min(periods.DefaultIfEmpty().Max(), Plan.Clock.PeriodsObserved);
    }

    /// <summary>Counts the whole book's cells. Each segment's wait until it is fitted.</summary>
    public static GroupedBook CountFrom(Tally tally) => new(tally);

    /// <summary>
    /// For a back-test: the same book without the lapses that had not been reported by then.
    /// </summary>
    public GroupedBook AsKnownAt(int monthsBack)
    {
        GroupedBook Recounted() =>
            Tally.LateReports?.AsKnownAt(monthsBack) is { } tally
                ? GroupedBook.CountFrom(tally)
                : this;

        return monthsBack == 0 ? this : _asKnown.GetOrAdd(monthsBack, _ => new(Recounted)).Value;
    }

    /// <summary>A life table by the study's rule for other exits.</summary>
    public LifeTable Count(
        IEnumerable<EntryMonth> months,
        Intervals intervals,
        int monthsBack = 0
    ) => LifeTable.Of(months, intervals, Plan.Study.OtherExitExposure, monthsBack);

    /// <summary>
    /// A segment's cells, each with one set of reference rates. Where those vary by segment, the
    /// cells of "all" are those of its parts.
    /// </summary>
    public IReadOnlyList<SegmentCell> CellsByReference(Segment segment) =>
        segment.Label == Segment.All && References.VariesBySegment
            ? [.. Segments.Skip(1).SelectMany(part => part.Cells)]
            : segment.Cells;

    private static ColumnLevels LevelsOf(Tally tally, int column)
    {
        var coder = tally.Coders[column];
        var isSegmentColumn = column < tally.Plan.SegmentColumns.Length;
        var keepsMissing = isSegmentColumn || coder.Settings.Missing == MissingRule.OwnLevel;
        var hasMissing = tally.Cells.Any(cell => cell.Codes[column] == LevelCoder.MissingCode);
        return new ColumnLevels(coder, missingIsLevel: keepsMissing && hasMissing);
    }

    private List<Segment> Partition(
        Tally tally,
        ColumnLevels[] columns,
        ColumnLevels[] segmentColumns
    )
    {
        int[] Levels(CodedCell cell) =>
            [.. columns.Select((column, i) => column.LevelOf(cell.Codes[i]))];

        string SegmentLabel(CodedCell cell) =>
            string.Join(
                ", ",
                segmentColumns.Zip(Levels(cell), (column, level) =>
                    $"{column.Settings.Name}={column.Labels[level]}"
                )
            );

        SegmentCell InSegment(CodedCell cell) =>
            new(Levels(cell)[segmentColumns.Length..], cell.Tally, References.For(Levels(cell)));

        Segment SegmentOf(IGrouping<string, CodedCell> part) =>
            new(part.Key, [.. part.Select(InSegment)])
            {
                Levels = Levels(part.First())[..segmentColumns.Length],
            };

        var parts = tally
            .Cells.OrderBy(Levels, Level.GroupOrder)
            .GroupBy(SegmentLabel)
            .Select(SegmentOf)
            .ToList();
        if (parts.Count > Limits.Segments)
        {
            throw LapseException.Usage(
                $"Study.SegmentBy gives {parts.Count:N0} segments and the limit is "
                    + $"{Limits.Segments:N0}. Use fewer columns."
            );
        }

        return parts;
    }

    private static Segment Pooled(List<Segment> parts, BatchCounter counter)
    {
        var pooled = new SortedDictionary<int[], SegmentCell>(Level.GroupOrder);
        foreach (var cell in parts.SelectMany(part => part.Cells))
        {
            if (!pooled.ContainsKey(cell.Levels))
                pooled[cell.Levels] = new SegmentCell(
                    cell.Levels,
                    new CellTally(counter),
                    cell.Reference
                );
            pooled[cell.Levels].Tally.Absorb(cell.Tally);
        }

        return new Segment(Segment.All, [.. pooled.Values]);
    }
}
