namespace LapsePipeline.Survival;

/// <summary>
/// A <see cref="Term"/> whose factors and covariates have been found in the data.
/// </summary>
internal sealed record DesignTerm(DesignPart[] Parts)
{
    /// <summary>The term without parts, which every model has.</summary>
    public static DesignTerm Intercept { get; } = new([]);

    public string Name => string.Join(':', Parts.Select(part => part.Name));

    /// <summary>The factors that enter by their levels, and not as a trend.</summary>
    public int[] CrossedFactors { get; } =
    [.. Parts.OfType<LevelsPart>().Select(part => part.Factor)];

    public bool HasTrend => CrossedFactors.Length < Parts.Length;

    public static DesignTerm Resolve(string text, SurvivalData data) =>
        new([.. Term.Parse(text).Parts.Select(part => Resolve(part, data))]);

    public static int FindFactor(string name, IReadOnlyList<Factor> factors)
    {
        for (var i = 0; i < factors.Count; i++)
        {
            if (factors[i].Name == name)
                return i;
        }

        throw new ArgumentException($"The data has no factor named '{name}'.");
    }

    /// <summary>The last factor varies fastest. A pure trend has one, with no label.</summary>
    public List<LevelCombination> Combinations(IReadOnlyList<Factor> factors)
    {
        List<LevelCombination> combinations = [new(Names: [], new int[factors.Count])];
        foreach (var factor in CrossedFactors)
        {
            var names = factors[factor].Levels;
            combinations = [.. combinations.SelectMany(head => head.CrossedWith(factor, names))];
        }

        return combinations;
    }

    /// <summary>Whether another term has the same parts, in any order.</summary>
    public bool IsLike(DesignTerm other) => Spelling().SequenceEqual(other.Spelling());

    /// <summary>
    /// Its trends are centred if the model has every term that the shifts spill into, as it always
    /// has the intercept.
    /// </summary>
    public DesignTerm Standardised(PooledGroup[] groups, DesignTerm[] model)
    {
        if (!HasTrend)
            return this;

        var isCentred = MultipliedOut()
            .All(share => model.Append(Intercept).Any(share.Term.IsLike));
        DesignPart Standardise(DesignPart part) =>
            part is TrendPart trend ? trend.Standardised(groups, isCentred) : part;

        return new DesignTerm(Array.ConvertAll(Parts, Standardise));
    }

    /// <summary>
    /// The term in the trends' own units: score × (age − c)/s is 1/s of score × age, and −c/s of
    /// score.
    /// </summary>
    public List<(DesignTerm Term, double Multiple)> MultipliedOut()
    {
        List<(DesignTerm Term, double Multiple)> shares = [(Intercept, 1)];
        foreach (var part in Parts)
        {
            var trend = part as TrendPart;
            var withPart = shares.ConvertAll(share =>
                (new DesignTerm([.. share.Term.Parts, part]), share.Multiple / (trend?.Scale ?? 1))
            );
            if (trend is not null)
                withPart.AddRange(
                    shares.Select(share =>
                        (share.Term, -share.Multiple * trend.Centre / trend.Scale)
                    )
                );
            shares = withPart;
        }

        return shares;
    }

    private static DesignPart Resolve(TermPart part, SurvivalData data)
    {
        var covariate = data.Covariates.ToList().IndexOf(part.Factor);
        if (covariate >= 0)
            return new TrendPart(part.Factor, profile => profile.Values[covariate]);

        var factor = FindFactor(part.Factor, data.Factors);
        if (!part.IsTrend)
            return new LevelsPart(part.Factor, factor);

        if (data.Factors[factor].Values is not { } values)
            throw new ArgumentException(
                $"trend({part.Factor}) needs a value for each level of the factor."
            );

        return new TrendPart(part.Factor, profile => values[profile.Levels[factor]]);
    }

    private IEnumerable<string> Spelling() =>
        Parts
            .Select(part => part is TrendPart ? $"trend({part.Name})" : part.Name)
            .Order(StringComparer.Ordinal);
}
