namespace LapsePipeline.Survival;

/// <summary>Finds terms that the data cannot determine, even with every level estimable.</summary>
internal static class Identifiability
{
    /// <summary>An interaction needs lapses and survivors in each of its combinations.</summary>
    public static string? FlawedInteraction(Design design, IEnumerable<DesignTerm> terms)
    {
        foreach (var term in terms.Where(term => term.CrossedFactors.Length > 1))
        {
            var groupsByLabel = design.Groups.ToLookup(group => Label(design, term, group));
            foreach (var combination in term.Combinations(design.Factors))
            {
                if (!design.IsInFit(term, combination))
                    continue;

                if (LevelScreen.Flaw([.. groupsByLabel[combination.Label]]) is { } flaw)
                {
                    return $"The combination {combination.Label} {flaw}, "
                        + $"so the interaction {term.Name} has no finite estimate. "
                        + "Merge levels or drop the interaction.";
                }
            }
        }

        return null;
    }

    /// <summary>The first term with a column that the columns before it already span.</summary>
    public static string? AliasedTerm(Design design)
    {
        var isIndependent = IndependentColumns(design);
        var earlier = new List<string>();
        foreach (var (term, columns) in design.Terms)
        {
            if (!columns.All(column => isIndependent[column]))
                return DescribeAliasing(term, earlier);

            earlier.Add(term);
        }

        return null;
    }

    private static string Label(Design design, DesignTerm term, PooledGroup group)
    {
        string LevelOf(int factor) => design.Factors[factor].Levels[group.Levels[factor]];
        return string.Join(':', term.CrossedFactors.Select(LevelOf));
    }

    private static bool[] IndependentColumns(Design design)
    {
        var rows = Array.ConvertAll(design.Groups, group => design.Effects(group.Profile));
        double[] Column(int column) => Array.ConvertAll(rows, row => row[column]);

        var intercept = Array.ConvertAll(rows, _ => 1.0);
        var columns = Enumerable.Range(0, design.Width).Select(Column);
        return Vectors.Independent([intercept, .. columns])[1..];
    }

    private static string DescribeAliasing(string term, List<string> earlier)
    {
        if (earlier.Count == 0)
        {
            return $"The term {term} does not vary among these policies, "
                + "so its effect cannot be estimated.";
        }

        return $"The term {term} says the same thing as {string.Join(" and ", earlier)} "
            + "among these policies, so their effects cannot be told apart. Drop one of them.";
    }
}
