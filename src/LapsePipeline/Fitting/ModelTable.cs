using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>A segment seen through some factors. Models with the same factors share one.</summary>
internal sealed class ModelTable
{
    /// <summary>Beyond this many combinations, only those that have policies are listed.</summary>
    public const int MostListed = 500;

    private const int MostMonthlyCells = 200_000;

    private readonly Factor[] _modelFactors;
    private readonly int[][] _levelsInOrder;
    private readonly Lazy<SortedDictionary<int[], List<EntryMonth>>> _atEntry;
    private SurvivalData? _monthly;

    public ModelTable(GroupedBook book, Segment segment, int[] factors)
    {
        _modelFactors = Array.ConvertAll(factors, factor => book.Factors[factor]);
        var gathered = book.Factors.Gather(segment.Cells, factors);
        Factors = factors;
        HasMoves = book.Plan.CanChange(factors);

        // Changing factors are missing together, so many of their combinations cannot occur.
        if (!HasMoves || factors.Length == 1)
        {
            foreach (var levels in ListedCombinations(_modelFactors))
                gathered.TryAdd(levels, []);
        }

        _atEntry = new(() => book.Factors.Gather(segment.CellsAtEntry(), factors));
        IsLarge = gathered.Count > MostListed;
        _levelsInOrder = [.. gathered.Keys];
        AllGroups =
        [
            .. gathered.Select(group => new GroupTable(
                book,
                segment,
                factors,
                group.Key,
                [.. group.Value],
                keepsCounts: !IsLarge
            )),
        ];
        Groups = [.. AllGroups.Where(group => !group.HasMissingLevel)];

        // Only the tests of fit tell entry months apart, and a back-test or a fit by month makes none.
        Data = DataOf(group =>
            segment.IsBacktest || HasMoves ? [group.Counts] : ByEntryMonth(group, book)
        );
    }

    public int[] Factors { get; }

    /// <summary>Whether policies can move between its groups. Then it is fitted by month.</summary>
    public bool HasMoves { get; }

    /// <summary>Then whatever can be made again for a group is not kept.</summary>
    public bool IsLarge { get; }

    /// <summary>
    /// By the study's intervals, with a sample for each entry month of each group.
    /// </summary>
    public SurvivalData Data { get; }

    public IReadOnlyList<GroupTable> Groups { get; }

    /// <summary>With the groups that lack a level, which are in no fit.</summary>
    public IReadOnlyList<GroupTable> AllGroups { get; }

    /// <param name="levels">Those of a group that has policies.</param>
    public GroupTable GroupAt(int[] levels) =>
        AllGroups[Array.BinarySearch(_levelsInOrder, levels, Level.GroupOrder)];

    /// <summary>The whole lives of the policies that began in a group.</summary>
    public IReadOnlyList<EntryMonth> AtEntry(GroupTable group) =>
        HasMoves ? _atEntry.Value.GetValueOrDefault(group.Levels) ?? [] : group.Months;

    /// <summary>
    /// So many that it is no use to gather them only for the engine to refuse them.
    /// </summary>
    public bool HasTooManyMonths()
    {
        var cells = 0;
        foreach (var group in IsLarge ? Groups : [])
        {
            cells += group.Monthly.Rows.Length;
            if (cells > MostMonthlyCells)
                return true;
        }

        return false;
    }

    /// <summary>What a distribution is fitted to.</summary>
    public SurvivalData DataFor(LifetimeDistribution distribution)
    {
        if (!HasMoves && !StudyPlan.IsFlexible(distribution.Name))
            return Data;
        return _monthly ??= DataOf(group => [group.Monthly]);
    }

    private static List<int[]> ListedCombinations(Factor[] factors)
    {
        var count = factors.Aggregate(1.0, (product, factor) => product * factor.Levels.Count);
        if (count > MostListed)
            return [];

        List<int[]> combinations =
        [
            [],
        ];
        foreach (var factor in factors)
        {
            var levels = Enumerable.Range(0, factor.Levels.Count);
            combinations =
            [
                .. combinations.SelectMany(_ => levels, int[] (head, level) => [.. head, level]),
            ];
        }

        return combinations;
    }

    private static IEnumerable<LifeTable> ByEntryMonth(GroupTable group, GroupedBook book) =>
        EntryMonth.Together(group.Months).Select(sample => book.Count(sample, book.Intervals));

    private SurvivalData DataOf(Func<GroupTable, IEnumerable<LifeTable>> samplesOf)
    {
        var data = new SurvivalData(_modelFactors);
        foreach (var group in Groups)
        {
            foreach (var sample in samplesOf(group))
            {
                // Every policy may have moved on, and a group that had some at risk must still
                // count.
                var policies = sample.Rows.Length > 0 ? Math.Max(1, sample.Policies) : 0;
                data.AddLifeTableOf(policies, sample.Rows, group.LevelNames);
            }
        }

        return data;
    }
}
