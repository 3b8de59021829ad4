namespace LapsePipeline.Deriving;

internal readonly record struct SegmentGroup(string Segment, string RiskGroup);

/// <summary>Groups whose figures add up to those of another.</summary>
internal sealed record GroupSum(SegmentGroup Total, IReadOnlyList<SegmentGroup> Parts);

/// <summary>
/// Chooses the groups whose figures are withheld: the small ones, and as many of their neighbours
/// as it takes for no total, less its published parts, to leave one group or a few policies.
/// </summary>
/// <param name="policies">Of every group.</param>
internal sealed class SmallGroupSuppression(Dictionary<SegmentGroup, long> policies, int smallest)
{
    public HashSet<SegmentGroup> Choose(IReadOnlyList<GroupSum> sums)
    {
        var withheld = policies.Keys.Where(group => policies[group] < smallest).ToHashSet();

        // Covering one sum can lay another open.
        int before;
        do
        {
            before = withheld.Count;
            foreach (var sum in sums)
                Cover(sum, withheld);
        } while (withheld.Count > before);

        return withheld;
    }

    private void Cover(GroupSum sum, HashSet<SegmentGroup> withheld)
    {
        var hidden = sum.Parts.Where(withheld.Contains).Sum(part => policies[part]);
        var unknowns = sum.Parts.Append(sum.Total).Count(withheld.Contains);
        if (unknowns == 0)
            return;

        // A sum with one unknown can be solved, and a large group's figure then undoes its cover.
        var published = sum.Parts.Where(part => !withheld.Contains(part));
        foreach (var part in published.OrderBy(part => policies[part]).ToList())
        {
            if (hidden >= smallest && unknowns > 1)
                return;

            withheld.Add(part);
            hidden += policies[part];
            unknowns++;
        }

        // The total has this one part, and so is the same figure.
        if (unknowns == 1)
            withheld.Add(sum.Total);
    }
}
