namespace LapsePipeline.Survival;

/// <summary>
/// Proportional hazards with a free rate for each policy month, fitted by iterative proportional
/// scaling to the policies that are not held out. It predicts for them all.
/// </summary>
public sealed class AdditiveHazard
{
    private const int MostRounds = 25;
    private const double Tolerance = 0.003;

    // Less is what rounding leaves of nobody.
    private const double LeastAtRisk = 1e-6;

    // Keeps a month without lapses from making a held-out lapse impossible.
    private const double StrayLapses = 0.001;

    private readonly MonthsAtRisk[] _lives;
    private readonly bool[] _isHeldOut;
    private readonly Func<int, bool> _coversMonth;
    private readonly double[] _risk;
    private readonly double[] _monthly;
    private readonly double[] _cumulative;
    private readonly Dictionary<AdditiveTerm, double[]> _ratios = [];

    /// <summary>The model of duration alone.</summary>
    /// <param name="lives">They are not copied, so several models can share them.</param>
    /// <param name="coversMonth">The policy months that it is a model of. By default, all.</param>
    public AdditiveHazard(
        MonthsAtRisk[] lives,
        Func<int, bool>? isHeldOut = null,
        Func<int, bool>? coversMonth = null
    )
    {
        ArgumentNullException.ThrowIfNull(lives);
        if (
            lives.Length == 0
            || Array.Exists(lives, life => life.First < 0 || life.End <= life.First)
        )
            throw new ArgumentException(
                "Give one or more lives, each of a month or more.",
                nameof(lives)
            );

        _coversMonth = coversMonth ?? (_ => true);
        _lives = coversMonth is null
            ? lives
            : Array.ConvertAll(lives, life =>
                life with
                {
                    HasLapsed = life.HasLapsed && coversMonth(life.End - 1),
                }
            );
        _isHeldOut = [.. Enumerable.Range(0, lives.Length).Select(isHeldOut ?? (_ => false))];
        _risk = new double[lives.Length];
        Array.Fill(_risk, 1);
        _monthly = new double[lives.Max(life => life.End)];
        _cumulative = new double[_monthly.Length + 1];
        FitBaseline();
    }

    /// <summary>The hazard that a policy has run up over its life.</summary>
    public double Expected(int policy) => ExpectedUpTo(policy, _lives[policy].End);

    public double ExpectedUpTo(int policy, int month)
    {
        var end = Math.Min(month, _monthly.Length);
        return _risk[policy] * (_cumulative[end] - _cumulative[_lives[policy].First]);
    }

    public double LogLikelihood(int policy)
    {
        var life = _lives[policy];
        var ofLapse = life.HasLapsed ? Math.Log(_risk[policy] * _monthly[life.End - 1]) : 0;
        return ofLapse - Expected(policy);
    }

    /// <summary>The multiplier of each level of a term in the model.</summary>
    public IReadOnlyList<double> RatiosOf(AdditiveTerm term) => _ratios[term];

    /// <summary>Adds a term, and fits everything again.</summary>
    public void Add(AdditiveTerm term)
    {
        RequireFit(term);
        _ratios[term] = [.. Enumerable.Repeat(1.0, term.Levels)];
        for (var round = 0; round < MostRounds; round++)
        {
            var largestChange = _ratios.Keys.ToList().Max(Refit);
            FitBaseline();
            if (largestChange < Tolerance)
                return;
        }
    }

    /// <summary>The lapses at each level, beside those that the model expects.</summary>
    public LevelTotals Totals(AdditiveTerm term)
    {
        RequireFit(term);
        var codes = term.Codes;
        var totals = new LevelTotals(term.Levels);
        for (var policy = 0; policy < _lives.Length; policy++)
        {
            if (_isHeldOut[policy] || codes[policy] == term.NeutralLevel)
                continue;

            totals.Add(codes[policy], _lives[policy].HasLapsed, Expected(policy));
        }

        return totals;
    }

    /// <summary>
    /// The curve of a policy whose ratios are all 1. Unlike the free rates, it is smooth where lapses
    /// are few, and goes on past the data.
    /// </summary>
    /// <param name="parts">One model, or several that share the months between them.</param>
    public static SurvivalCurve SmoothBaseline(IEnumerable<AdditiveHazard> parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        var data = new SurvivalData();
        data.AddLifeTable([.. parts.SelectMany(part => part.LifeTable()).OrderBy(row => row.From)]);

        var flexible = SurvivalModel.Fit(data, LifetimeDistribution.Flexible).Baseline;
        return flexible.IsKnown
            ? flexible
            : SurvivalModel.Fit(data, LifetimeDistribution.Exponential).Baseline;
    }

    private IEnumerable<LifeTableRow> LifeTable()
    {
        var (lapses, atRisk) = ByMonth();
        return Enumerable
            .Range(0, lapses.Length)
            .Where(month => _coversMonth(month) && atRisk[month] > LeastAtRisk)
            .Select(month => new LifeTableRow(
                month,
                month + 1,
                Math.Max(atRisk[month], lapses[month]),
                lapses[month]
            ));
    }

    private void RequireFit(AdditiveTerm term)
    {
        ArgumentNullException.ThrowIfNull(term);
        if (term.Codes.Length != _lives.Length)
            throw new ArgumentException("A term needs a level for each life.", nameof(term));
    }

    /// <returns>The largest change in the logarithm of a ratio.</returns>
    private double Refit(AdditiveTerm term)
    {
        var old = _ratios[term];
        var totals = Totals(term);
        totals.TakeOut(old);

        _ratios[term] = totals.Ratios();
        var changes = _ratios[term].Zip(old, (now, before) => now / before).ToArray();
        var codes = term.Codes;
        for (var policy = 0; policy < _risk.Length; policy++)
            _risk[policy] *= changes[codes[policy]];

        return changes.Max(change => Math.Abs(Math.Log(change)));
    }

    // Breslow's estimate: each month's lapses over the sum of the risks that were exposed in it.
    private void FitBaseline()
    {
        var (lapses, atRisk) = ByMonth();
        for (var month = 0; month < _monthly.Length; month++)
        {
            _monthly[month] = _coversMonth(month)
                ? (lapses[month] + StrayLapses) / Math.Max(1, atRisk[month])
                : 0;
            _cumulative[month + 1] = _cumulative[month] + _monthly[month];
        }
    }

    private (double[] Lapses, double[] AtRisk) ByMonth()
    {
        var lapses = new double[_monthly.Length];
        var atRisk = new double[_monthly.Length + 1];
        for (var policy = 0; policy < _lives.Length; policy++)
        {
            if (_isHeldOut[policy])
                continue;

            var life = _lives[policy];
            atRisk[life.First] += _risk[policy];
            atRisk[life.End] -= _risk[policy];
            lapses[life.End - 1] += life.HasLapsed ? 1 : 0;
        }

        for (var month = 1; month < atRisk.Length; month++)
            atRisk[month] += atRisk[month - 1];
        return (lapses, atRisk);
    }
}
