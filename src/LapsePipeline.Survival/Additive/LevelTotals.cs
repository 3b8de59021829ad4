using MathNet.Numerics;

namespace LapsePipeline.Survival;

/// <summary>Actual and expected lapses at each level of a term.</summary>
public sealed class LevelTotals
{
    private readonly double[] _lapses;
    private readonly double[] _expected;

    internal LevelTotals(int levels)
    {
        _lapses = new double[levels];
        _expected = new double[levels];
    }

    public IReadOnlyList<double> Lapses => _lapses;

    public IReadOnlyList<double> Expected => _expected;

    /// <summary>The chance of levels so far apart, if the term had no effect.</summary>
    public double PValue => SpecialFunctions.GammaUpperRegularized(Freedom / 2.0, ChiSquare / 2);

    private int Freedom => Math.Max(1, _expected.Count(expected => expected > 0) - 1);

    private double ChiSquare =>
        Cells().Sum(cell => Math.Pow(cell.Actual - cell.Expected, 2) / cell.Expected);

    /// <summary>
    /// Actual over expected against the term's average, drawn towards 1 by the James–Stein factor
    /// 1 − df/χ², so that many levels of noise cost little.
    /// </summary>
    public double[] Ratios()
    {
        var credibility = ChiSquare > Freedom ? 1 - Freedom / ChiSquare : 0;
        return [.. Cells().Select(cell => 1 + credibility * (cell.Actual / cell.Expected - 1))];
    }

    internal void Add(int level, bool hasLapsed, double expected)
    {
        _lapses[level] += hasLapsed ? 1 : 0;
        _expected[level] += expected;
    }

    /// <summary>Leaves what would be expected without the term's own ratios.</summary>
    internal void TakeOut(double[] ratios)
    {
        for (var level = 0; level < ratios.Length; level++)
            _expected[level] /= ratios[level];
    }

    // Each level is credited with one lapse that was expected, so that none has a ratio of 0.
    private IEnumerable<(double Actual, double Expected)> Cells()
    {
        var average = _expected.Sum() > 0 ? _lapses.Sum() / _expected.Sum() : 1;
        return _lapses.Zip(_expected, (actual, expected) => (actual + 1, expected * average + 1));
    }
}
