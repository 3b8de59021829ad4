using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

internal sealed record Segment(string Label, RiskCell[] Cells)
{
    public const string All = "all";
}

/// <summary>A finished tally: levels in their final order, and cells gathered into segments, starting with "all".</summary>
internal sealed class GroupedBook
{
    public const string Baseline = "baseline";

    public static readonly Comparer<int[]> LevelOrder = Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));

    private readonly int[] _entryMonths, _entryYears;

    public GroupedBook(Tally tally)
    {
        (Tally, Plan) = (tally, tally.Plan);
        var segmentColumns = Plan.SegmentColumns.Length;

        // For each column, the codes in order. Missing comes last, where it is a segment or a level of its own.
        var orders = tally.Coders.Select((coder, column) => coder.CodesInOrder()
            .Concat((column < segmentColumns || coder.Settings.Missing == MissingRule.OwnLevel) && tally.Cells.Exists(cell => cell.Codes[column] == 0) ? [0] : []).ToArray()).ToArray();
        var ranks = Array.ConvertAll(orders, order => order.Select((code, rank) => (code, rank)).ToDictionary());
        var ranked = tally.Cells.Select(cell => (Ranks: cell.Codes.Select((code, column) => ranks[column].GetValueOrDefault(code, -1)).ToArray(), Cell: cell))
            .OrderBy(pair => pair.Ranks, LevelOrder).ToList();

        _entryMonths = [.. tally.Cells.SelectMany(cell => cell.Months).Select(month => month.Month).Distinct().Order()];
        _entryYears = [.. _entryMonths.Select(month => month / 12).Distinct()];
        Factors =
        [
            .. Plan.Factors.Select((factor, i) => new Factor(
                factor.Name, [.. orders[segmentColumns + i].Select(tally.Coders[segmentColumns + i].Label)], factor.Missing == MissingRule.OwnLevel ? null : factor.Values)),
            new Factor(FactorSettings.EntryMonth, [.. _entryMonths.Select(EntryMonthLabel)], [.. _entryMonths.Select(month => (double)month - _entryMonths[0])]),
            new Factor(FactorSettings.EntryYear, [.. _entryYears.Select(year => (Days.FirstYear + year).ToString())], [.. _entryYears.Select(year => (double)year - _entryYears[0])]),
        ];

        string LabelOf(int[] cellRanks) => string.Join(", ", Plan.SegmentColumns.Select((column, i) => $"{column.Name}={tally.Coders[i].Label(orders[i][cellRanks[i]])}"));
        var parts = ranked.GroupBy(pair => LabelOf(pair.Ranks)).Select(part => new Segment(part.Key, [.. part.Select(pair => pair.Cell.As(pair.Ranks[segmentColumns..]))])).ToList();
        if (parts.Count > Limits.Segments) throw LapseException.Usage($"Study.SegmentBy gives {parts.Count:N0} segments and the limit is {Limits.Segments:N0}. Use fewer columns.");
        Segments = segmentColumns == 0 ? [new Segment(Segment.All, [.. parts.SelectMany(part => part.Cells)])] : [Pooled(parts, tally.Shape), .. parts];
    }

    public Tally Tally { get; }

    public StudyPlan Plan { get; }

    /// <summary>In the order of <see cref="StudyPlan.FactorNames"/>.</summary>
    public Factor[] Factors { get; }

    public Segment[] Segments { get; }

    public int[] Boundaries => Plan.Clock.Boundaries;

    public static string EntryMonthLabel(int month) => Days.Iso(Days.MonthStart(month))[..7];

    /// <summary>The level of each chosen factor for a cell's policies of one entry month: −1 where missing.</summary>
    public int[] Levels(int[] factors, RiskCell cell, int entryMonth) => Array.ConvertAll(factors, factor => (factor - cell.Codes.Length) switch
    {
        < 0 => cell.Codes[factor],
        0 => Array.BinarySearch(_entryMonths, entryMonth),
        _ => Array.BinarySearch(_entryYears, entryMonth / 12),
    });

    public string LevelLabel(int factor, int level) => level < 0 ? FactorSettings.MissingLabel : Factors[factor].Levels[level];

    public string Label(int[] factors, int[] levels) =>
        factors.Length == 0 ? Baseline : string.Join(", ", factors.Select((factor, i) => $"{Factors[factor].Name}={LevelLabel(factor, levels[i])}"));

    /// <summary>A segment's entry months, gathered by the levels of some factors, in order. Groups with a missing level are among them.</summary>
    public SortedDictionary<int[], List<EntryMonth>> Gather(Segment segment, int[] factors)
    {
        var groups = new SortedDictionary<int[], List<EntryMonth>>(LevelOrder);
        foreach (var cell in segment.Cells)
        {
            var variesByMonth = factors.Any(factor => factor >= cell.Codes.Length);
            List<EntryMonth>? group = null;
            foreach (var month in cell.Months)
            {
                if ((group is null || variesByMonth) && Levels(factors, cell, month.Month) is var levels && !groups.TryGetValue(levels, out group)) groups[levels] = group = [];
                group?.Add(month);
            }
        }

        return groups;
    }

    private static Segment Pooled(List<Segment> parts, TallyShape shape)
    {
        var cells = new SortedDictionary<int[], RiskCell>(LevelOrder);
        foreach (var cell in parts.SelectMany(part => part.Cells))
        {
            if (!cells.TryGetValue(cell.Codes, out var pooled)) cells[cell.Codes] = pooled = new RiskCell(cell.Codes, shape);
            pooled.Absorb(cell);
        }

        return new Segment(Segment.All, [.. cells.Values]);
    }
}
