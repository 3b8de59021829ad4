namespace LapsePipeline.Survival;

/// <summary>
/// Effect coding of a model's terms over the levels that can be estimated. Every method shares it.
/// </summary>
internal sealed class Design
{
    public const int MaxParameters = 400;

    /// <summary>ln λ and α.</summary>
    private const int BaselineParameters = 2;

    private readonly DesignTerm[] _terms;
    private readonly LevelScreen _screen;
    private readonly List<int>[] _levelsWithEffects;
    private double[]? _baselineEffects;

    public Design(SurvivalData data, ModelSpecification specification)
        : this(data, specification, design =>
            LevelScreen.Of(data, design.Categorical, design.ShapeFactor)
        ) { }

    private Design(
        SurvivalData data,
        ModelSpecification specification,
        Func<Design, LevelScreen> screen
    )
    {
        Specification = specification;
        Factors = data.Factors;
        Covariates = data.Covariates;
        DesignTerm[] terms =
        [
            .. specification.Terms.Select(text => DesignTerm.Resolve(text, data)),
        ];
        if (specification.ShapeBy is { } shapeBy)
            ShapeFactor = DesignTerm.FindFactor(shapeBy, Factors);

        Categorical = FactorsWithLevels(terms);
        _screen = screen(this);
        _levelsWithEffects = TwinLevels.Without(this, terms);
        _terms = Array.ConvertAll(terms, term => term.Standardised(Groups, terms));
        Parameters = BaselineParameters + _terms.Sum(CountColumns) + CountShapeEffects();

        // A design that is too large is only reported, so its columns are never laid out.
        Terms = Parameters <= MaxParameters ? LayOutColumns() : [];
        Width = Terms.Sum(term => term.Columns.Length);
    }

    public ModelSpecification Specification { get; }

    public IReadOnlyList<Factor> Factors { get; }

    public IReadOnlyList<string> Covariates { get; }

    /// <summary>The groups that the model is fitted to.</summary>
    public PooledGroup[] Groups => _screen.Kept;

    public IReadOnlyList<TermColumns> Terms { get; }

    /// <summary>The number of effects. They come first in every method's parameters.</summary>
    public int Width { get; }

    /// <summary>How many a law with a free shape has: the effects, ln λ, and each α.</summary>
    public long Parameters { get; }

    /// <summary>The factors that the model uses as levels, and not as trends.</summary>
    public int[] Categorical { get; }

    /// <summary>The factor whose levels each have their own α.</summary>
    public int? ShapeFactor { get; }

    /// <summary>
    /// Whether the model has terms, yet each is left with a single level and nothing to compare.
    /// </summary>
    public bool HasNoContrast =>
        (_terms.Length > 0 || ShapeFactor is not null) && Parameters == BaselineParameters;

    public IReadOnlyList<LevelLeftOut> LevelsLeftOut => _screen.LeftOut;

    /// <summary>A design that was screened when its model was fitted.</summary>
    /// <param name="variables">Its factors and covariates, without any policies.</param>
    public static Design Restored(
        SurvivalData variables,
        ModelSpecification specification,
        PooledGroup[] groups,
        LevelLeftOut[] leftOut
    ) =>
        new(variables, specification, design =>
            LevelScreen.Restored(variables, design.Categorical, groups, leftOut)
        );

    /// <summary>The levels of a factor that are in the fit.</summary>
    public List<int> Levels(int factor) => _screen.Levels[factor];

    /// <summary>Those of them that are not <see cref="TwinLevels"/>.</summary>
    public List<int> LevelsWithEffects(int factor) => _levelsWithEffects[factor];

    public string? ReasonLeftOut(int[] levels) => _screen.ReasonLeftOut(levels);

    /// <summary>Why no curve with a shape of its own can be estimated, or null.</summary>
    public string? ShapeObstacle()
    {
        if (HasOnlyOneInterval(Groups))
        {
            return "Only one interval was observed, and the shape of a curve needs at least two. "
                + "Add boundaries or wait for more experience.";
        }

        if (!PooledGroup.LapseAfterFirstInterval(Groups))
        {
            return "Every lapse falls in the first interval, "
                + "so the shape of the curve cannot be estimated. Add earlier boundaries.";
        }

        return null;
    }

    /// <summary>A risk group's row of the design: the z of β′z.</summary>
    /// <param name="profile">Null for the baseline, whose trends are all at 0.</param>
    public double[] Effects(Profile? profile)
    {
        if (profile is null)
            return _baselineEffects ??= WeightsOf(DesignTerm.Intercept, levels: []);

        var row = new double[Width];
        for (var i = 0; i < _terms.Length; i++)
        {
            var columns = Terms[i].Columns;
            if (columns.Length == 0)
                continue;

            var parts = _terms[i].Parts;
            var code = Code(parts[0], profile);
            for (var next = 1; next < parts.Length; next++)
                code = Cross(code, Code(parts[next], profile));
            code.CopyTo(row, columns[0]);
        }

        return row;
    }

    /// <summary>
    /// One column for each level but the last, which is −1 in all of them. Three levels are coded
    /// (1, 0), (0, 1) and (−1, −1). A twin is 0 in all of them.
    /// </summary>
    public double[] EffectCode(int factor, int level)
    {
        var levels = LevelsWithEffects(factor);
        var position = levels.IndexOf(level);
        var code = new double[levels.Count - 1];
        if (position == code.Length)
            Array.Fill(code, -1);
        else if (position >= 0)
            code[position] = 1;
        return code;
    }

    /// <summary>Every level of every term, the last one too.</summary>
    public IEnumerable<Contrast> Contrasts()
    {
        foreach (var (term, laidOut) in _terms.Zip(Terms))
        {
            foreach (var combination in term.Combinations(Factors))
            {
                var hasEstimate = laidOut.Columns.Length > 0 && IsInFit(term, combination);
                var weights = hasEstimate ? WeightsOf(term, combination.Levels) : null;
                yield return new Contrast(term.Name, combination.Label, weights);
            }
        }
    }

    /// <summary>Why no method can estimate this design, or null.</summary>
    public string? Obstacle()
    {
        if (_screen.Obstacle is not null)
            return _screen.Obstacle;
        if (Parameters > MaxParameters)
            return $"The model has {Parameters} parameters and the limit is {MaxParameters}. "
                + "Merge levels, or use a trend.";

        return Identifiability.FlawedInteraction(this, _terms) ?? Identifiability.AliasedTerm(this);
    }

    /// <summary>Whether none of the combination's levels was left out.</summary>
    public bool IsInFit(DesignTerm term, LevelCombination combination) =>
        term.CrossedFactors.All(factor =>
            LevelsWithEffects(factor).Contains(combination.Levels[factor])
        );

    /// <summary>The factors in which each level needs an estimate of its own.</summary>
    private int[] FactorsWithLevels(DesignTerm[] terms)
    {
        var factors = terms.SelectMany(term => term.CrossedFactors);
        if (ShapeFactor is { } shapeFactor)
            factors = factors.Append(shapeFactor);
        return [.. factors.Distinct()];
    }

    private long CountColumns(DesignTerm term)
    {
        var columns = 1L;
        foreach (var factor in term.CrossedFactors)
            columns *= Math.Max(0, LevelsWithEffects(factor).Count - 1);
        return columns;
    }

    private int CountShapeEffects() => ShapeFactor is { } factor ? Levels(factor).Count - 1 : 0;

    private List<TermColumns> LayOutColumns()
    {
        var laidOut = new List<TermColumns>();
        var next = 0;
        foreach (var term in _terms)
        {
            var count = (int)CountColumns(term);
            laidOut.Add(new TermColumns(term.Name, [.. Enumerable.Range(next, count)]));
            next += count;
        }

        return laidOut;
    }

    // A coefficient is reported for one unit of each of its trends, where all others are at 0.
    private double[] WeightsOf(DesignTerm reported, int[] levels)
    {
        var weights = new double[Width];
        foreach (var (term, laidOut) in _terms.Zip(Terms))
        {
            if (!term.HasTrend && term != reported)
                continue;

            var shares = term.MultipliedOut().FindAll(share => share.Term.IsLike(reported));
            if (shares.Count == 0)
                continue;

            double[] multiple = [shares.Sum(share => share.Multiple)];
            var codes = term.CrossedFactors.Select(factor => EffectCode(factor, levels[factor]));
            codes.Aggregate(multiple, Cross).CopyTo(weights, laidOut.Columns.FirstOrDefault());
        }

        return weights;
    }

    private double[] Code(DesignPart part, Profile profile) =>
        part is LevelsPart { Factor: var factor }
            ? EffectCode(factor, profile.Levels[factor])
            : [((TrendPart)part).Code(profile)];

    /// <summary>An interaction's columns: each of one code times each of the other.</summary>
    private static double[] Cross(double[] left, double[] right) =>
        [.. left.SelectMany(first => right.Select(second => first * second))];

    private static bool HasOnlyOneInterval(PooledGroup[] groups)
    {
        if (groups.Any(group => group.ExactTimes.Length > 0))
            return false;

        var cells = groups.SelectMany(group => group.Cells);
        return cells.DistinctBy(cell => (cell.From, cell.To)).Count() < 2;
    }
}
