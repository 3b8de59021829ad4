namespace LapsePipeline.Survival;

/// <summary>
/// A level that holds just the policies of a level of an earlier factor. Last year's claims and
/// the change in premium are both missing in a first year, and nowhere else. The earlier factor
/// takes the effect, and the twin has none, so that the other levels can be estimated.
/// </summary>
internal static class TwinLevels
{
    /// <summary>For each factor, its levels in the fit without its twin.</summary>
    public static List<int>[] Without(Design design, DesignTerm[] terms)
    {
        List<int>[] levels = [.. design.Factors.Select((_, factor) => design.Levels(factor))];
        var additive = design
            .Categorical.Where(factor => IsAdditive(factor, design, terms))
            .ToList();
        foreach (var (position, factor) in additive.Index())
        {
            var earlier = additive[..position];
            var twins = levels[factor]
                .FindAll(level =>
                    earlier.Exists(other => IsTwin(design.Groups, factor, level, other))
                );

            // With more twins, or no contrast left, one factor is a copy of the other.
            if (twins is [var twin] && levels[factor].Count > 2)
                levels[factor] = levels[factor].FindAll(level => level != twin);
        }

        return levels;
    }

    private static bool IsAdditive(int factor, Design design, DesignTerm[] terms) =>
        factor != design.ShapeFactor
        && terms.All(term => term.Parts.Length == 1 || !term.CrossedFactors.Contains(factor));

    private static bool IsTwin(PooledGroup[] groups, int factor, int level, int other) =>
        Array.Find(groups, group => group.Levels[factor] == level) is { } example
        && groups.All(group =>
            (group.Levels[factor] == level) == (group.Levels[other] == example.Levels[other])
        );
}
