namespace LapsePipeline.Drivers;

/// <summary>
/// Proportional hazards with a free rate for each policy month, fitted by iterative proportional
/// scaling to the policies that are not held out. It predicts for them all.
/// </summary>
internal sealed class HazardModel
{
    private const int MostRounds = 25;
    private const double Tolerance = 0.003;

    // Keeps a month without lapses from making a held-out lapse impossible.
    private const double StrayLapses = 0.001;

    private readonly Life[] _lives;
    private readonly double[] _risk;
    private readonly double[] _monthly;
    private readonly double[] _cumulative;
    private readonly Dictionary<CodedColumn, double[]> _ratios = [];

    /// <summary>The model of duration alone.</summary>
    public HazardModel(Life[] lives, Func<int, bool> isHeldOut)
    {
        _lives = lives;
        IsHeldOut = [.. Enumerable.Range(0, lives.Length).Select(isHeldOut)];
        _risk = new double[lives.Length];
        Array.Fill(_risk, 1);
        _monthly = new double[lives.Max(life => life.End)];
        _cumulative = new double[_monthly.Length + 1];
        FitBaseline();
    }

    public bool[] IsHeldOut { get; }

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

    /// <summary>The multiplier of each level of a column in the model.</summary>
    public double[] RatiosOf(CodedColumn column) => _ratios[column];

    /// <summary>Adds a column, and fits everything again.</summary>
    public void Add(CodedColumn column)
    {
        _ratios[column] = Array.ConvertAll(column.Policies, _ => 1.0);
        for (var round = 0; round < MostRounds; round++)
        {
            var largestChange = _ratios.Keys.ToList().Max(Refit);
            FitBaseline();
            if (largestChange < Tolerance)
                return;
        }
    }

    /// <summary>The lapses at each level, beside those that the model expects.</summary>
    public LevelTotals Totals(CodedColumn column)
    {
        var codes = column.Codes;
        var totals = new LevelTotals(column.Policies.Length);
        for (var policy = 0; policy < _lives.Length; policy++)
        {
            if (IsHeldOut[policy])
                continue;

            totals.Lapses[codes[policy]] += _lives[policy].HasLapsed ? 1 : 0;
            totals.Expected[codes[policy]] += Expected(policy);
        }

        return totals;
    }

    /// <returns>The largest change in the logarithm of a ratio.</returns>
    private double Refit(CodedColumn column)
    {
        var old = _ratios[column];
        var totals = Totals(column);
        for (var level = 0; level < old.Length; level++)
            totals.Expected[level] /= old[level];

        _ratios[column] = totals.Ratios();
        var changes = _ratios[column].Zip(old, (now, before) => now / before).ToArray();
        var codes = column.Codes;
        for (var policy = 0; policy < _risk.Length; policy++)
            _risk[policy] *= changes[codes[policy]];

        return changes.Max(change => Math.Abs(Math.Log(change)));
    }

    // Breslow's estimate: each month's lapses over the sum of the risks that were exposed in it.
    private void FitBaseline()
    {
        var lapses = new double[_monthly.Length];
        var joining = new double[_monthly.Length + 1];
        for (var policy = 0; policy < _lives.Length; policy++)
        {
            if (IsHeldOut[policy])
                continue;

            var life = _lives[policy];
            joining[life.First] += _risk[policy];
            joining[life.End] -= _risk[policy];
            lapses[life.End - 1] += life.HasLapsed ? 1 : 0;
        }

        var atRisk = 0.0;
        for (var month = 0; month < _monthly.Length; month++)
        {
            atRisk += joining[month];
            _monthly[month] = (lapses[month] + StrayLapses) / Math.Max(1, atRisk);
            _cumulative[month + 1] = _cumulative[month] + _monthly[month];
        }
    }
}
