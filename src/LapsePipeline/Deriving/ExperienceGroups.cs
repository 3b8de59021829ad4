using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>
/// Every group that experience may be reported for, whichever model is chosen, and the ways
/// in which they add up.
/// </summary>
internal sealed class ExperienceGroups
{
    private readonly GroupedBook _book;

    public ExperienceGroups(GroupedBook book)
    {
        _book = book;
        var views = Views();
        foreach (var segment in book.Segments)
        {
            foreach (var view in views)
            {
                Count(segment, view);
                foreach (var coarser in views.Where(other => IsCoarser(other, view)))
                    AddSums(segment, coarser, view);
            }
        }
    }

    public Dictionary<SegmentGroup, long> Policies { get; } = [];

    /// <summary>Within each segment.</summary>
    public List<GroupSum> Sums { get; } = [];

    private static bool IsCoarser(int[] factors, int[] than) =>
        factors.Length < than.Length && factors.All(than.Contains);

    private List<int[]> Views()
    {
        var factors = _book.Factors;
        List<int[]> views =
        [
            [],
            .. factors.Own.Select(factor => new[] { factor }),
            .. _book.Plan.Models.Select(model => model.Factors.Where(factors.IsOwn).ToArray()),
            _book.Plan.BasisFactors ?? [],
        ];
        return [.. views.DistinctBy(view => string.Join(',', view))];
    }

    private void Count(Segment segment, int[] view)
    {
        foreach (var cell in segment.Cells)
        {
            var group = GroupOf(segment, cell, view);
            Policies[group] = Policies.GetValueOrDefault(group) + cell.Tally.Policies;
        }
    }

    private void AddSums(Segment segment, int[] coarser, int[] finer)
    {
        var totals = segment.Cells.GroupBy(
            cell => GroupOf(segment, cell, coarser),
            cell => GroupOf(segment, cell, finer)
        );
        Sums.AddRange(totals.Select(parts => new GroupSum(parts.Key, [.. parts.Distinct()])));
    }

    private SegmentGroup GroupOf(Segment segment, SegmentCell cell, int[] view)
    {
        var levels = Array.ConvertAll(view, factor => cell.Levels[factor]);
        return new SegmentGroup(segment.Label, _book.Factors.Label(view, levels));
    }
}
