namespace LapsePipeline.Survival;

/// <summary>
/// The columns of the flexible model. The log hazard of a group at duration d is
/// β′z + s(d) + r(d mod 12) + Σ [v(level, d) + w(level, d mod 12)] + v(group, d) + u(d),
/// and in a few steps also u(group, d). Apart from β′z that is Σ trait × term(d), where a group's
/// traits are 1, its weight on each contrast of the factors, and 1 for being itself.
/// </summary>
internal sealed class FlexibleLayout
{
    private const int TrendPieces = 12;
    private const int BorrowedTrendPieces = 3;
    private const int FactorPieces = 6;
    private const int GroupPieces = 4;

    // A borrowed shape is never taken to be exactly right: this leaves it about 15% a piece.
    private const double BorrowedTrendHighestWeight = 50;

    // With fewer, a part of a book could hardly show a shock that the whole lacks.
    private const double LapsesForOwnShocks = 500;

    // The cost of a round is cubic in the columns, and these keep it to a fraction of a second.
    private const int MostContrasts = 16;
    private const int MostGroupCurves = 24;

    private readonly Design _design;
    private readonly Spline _trendSpline;
    private readonly Spline _factorSpline = new(FactorPieces);
    private readonly Spline _groupSpline = new(GroupPieces);
    private readonly List<FactorCurves> _factors = [];
    private readonly int _trend;
    private readonly int? _renewals;
    private readonly int? _groupCurves;
    private readonly List<int> _unevenSteps;
    private readonly int _unevenShocks;
    private readonly int? _shocks;

    /// <param name="isBorrowed">
    /// Whether another model gives the shape. Then there is no v or w, and s has few pieces.
    /// </param>
    /// <param name="unevenSteps">Those in which each group has a shock of its own.</param>
    public FlexibleLayout(Design design, TimeSteps steps, bool isBorrowed, List<int> unevenSteps)
    {
        _design = design;
        _unevenSteps = unevenSteps;
        Steps = steps;

        // The trend has as many pieces again past the data. Nothing there moves them from the last
        // level observed, and their uncertainty grows with the distance.
        _trendSpline = new Spline(2 * (isBorrowed ? BorrowedTrendPieces : TrendPieces));
        Terms.AddFree(design.Width);
        _trend = isBorrowed
            ? Terms.AddTrend(_trendSpline.Size, BorrowedTrendHighestWeight)
            : Terms.AddTrend(_trendSpline.Size);
        _renewals = steps.IsMonthly ? Terms.AddEffects(TimeSteps.MonthsInYear) : null;
        if (!isBorrowed)
            AddFactorCurves();
        if (_factors.Count > 1 && design.Groups.Length <= MostGroupCurves)
            _groupCurves = Terms.AddCurves(_groupSpline.Size, design.Groups.Length);
        if (unevenSteps.Count > 0)
            _unevenShocks = Terms.AddEffects(unevenSteps.Count * design.Groups.Length);
        if (!isBorrowed || design.Groups.Sum(group => group.Lapses) >= LapsesForOwnShocks)
            _shocks = Terms.AddShocks(steps.Observed);

        var row = new DesignRow.Builder();
        ByStep = [.. Enumerable.Range(0, steps.Count).Select(step => TermsIn(step, row))];
    }

    public PenalisedTerms Terms { get; } = new();

    public TimeSteps Steps { get; }

    public IReadOnlyList<int> UnevenSteps => _unevenSteps;

    /// <summary>The factors whose effects may change with duration.</summary>
    public IEnumerable<int> FactorsWithCurves => _factors.Select(curves => curves.Factor);

    /// <summary>For each step and trait, the columns that the trait multiplies.</summary>
    public DesignRow[][] ByStep { get; }

    private int GroupsWithOwnTerms =>
        _groupCurves is null && _unevenSteps.Count == 0 ? 0 : _design.Groups.Length;

    /// <summary>Parameters that give every group one constant hazard.</summary>
    public double[] Constant(double logHazard)
    {
        var parameters = new double[Terms.Count];
        Array.Fill(parameters, logHazard, _trend, _trendSpline.Size);
        return parameters;
    }

    /// <param name="levels">Null for the baseline.</param>
    public DesignRow TraitsOf(int[]? levels)
    {
        var traits = new DesignRow.Builder();
        var next = 0;
        traits.Add(next++);
        if (levels is null)
            return traits.Finish();

        foreach (var factor in _factors)
        {
            for (var contrast = 0; contrast < factor.Contrasts; contrast++)
                traits.Add(next++, factor.Trait(contrast, levels));
        }

        for (var group = 0; group < GroupsWithOwnTerms; group++)
            traits.Add(next++, _design.Groups[group].Levels.AsSpan().SequenceEqual(levels) ? 1 : 0);
        return traits.Finish();
    }

    // The factors with the fewest levels first. The effects of any that do not fit stay constant.
    private void AddFactorCurves()
    {
        var contrasts = 0;
        foreach (var factor in _design.Categorical.OrderBy(factor => _design.Levels(factor).Count))
        {
            var levels = _design.LevelsWithEffects(factor);
            contrasts += levels.Count - 1;
            if (levels.Count > 1 && contrasts <= MostContrasts)
                _factors.Add(
                    new FactorCurves(Terms, factor, levels, _factorSpline, Steps.IsMonthly)
                );
        }
    }

    // In the order of the traits.
    private DesignRow[] TermsIn(int index, DesignRow.Builder row)
    {
        // Hazards change fastest early on, so the splines are on the square root of duration.
        var step = Steps[index];
        var position = Math.Sqrt(step.Middle / Steps.Longest);
        List<DesignRow> terms = [CommonTerm(row, step, position)];
        foreach (var factor in _factors)
        {
            for (var contrast = 0; contrast < factor.Contrasts; contrast++)
                terms.Add(factor.Term(row, contrast, step, _factorSpline.At(position)));
        }

        for (var group = 0; group < GroupsWithOwnTerms; group++)
            terms.Add(GroupTerm(row, group, index, position));
        return [.. terms];
    }

    private DesignRow CommonTerm(DesignRow.Builder row, TimeStep step, double position)
    {
        row.Add(_trend, _trendSpline.At(position / Math.Sqrt(TimeSteps.Reach)));
        if (_renewals + step.Phase is { } renewal)
            row.Add(renewal);
        if (_shocks + step.Shock is { } shock)
            row.Add(shock);
        return row.Finish();
    }

    private DesignRow GroupTerm(DesignRow.Builder row, int group, int step, double position)
    {
        if (_groupCurves is { } first)
            row.Add(first + group * _groupSpline.Size, _groupSpline.At(position));
        if (_unevenSteps.IndexOf(step) is >= 0 and var uneven)
            row.Add(_unevenShocks + uneven * _design.Groups.Length + group);
        return row.Finish();
    }
}
