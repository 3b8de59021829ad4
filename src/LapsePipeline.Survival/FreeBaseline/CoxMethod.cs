namespace LapsePipeline.Survival;

/// <summary>Cox's partial likelihood from counts, with Efron's ties (Planchet and Durand, 3.3).</summary>
internal sealed class CoxMethod() : StepMethod("cox")
{
    protected override Outcome Solve(Design design, IntervalGrid grid)
    {
        if (grid.Estimable.Any(interval => interval.Lapses != Math.Round(interval.Lapses))) return Failure.NotEstimable("Efron's ties need whole numbers of lapses.");

        double Partial(double[] effects, double[] gradient, double[] information) =>
            grid.Estimable.Sum(interval => new RiskSet(interval, effects).AddTo(gradient, information));
        if (Newton.Maximise(Partial, new double[design.Width]) is not { } maximum) return Failure.Diverged();

        var sets = grid.Estimable.Select(interval => new RiskSet(interval, maximum.Parameters)).ToArray();
        var scores = grid.Estimable.Select(interval =>
        {
            var share = Evaluation.Of((_, gradient, information) => sets[interval.Index].AddTo(gradient, information), maximum.Parameters);
            return new IntervalScore(interval.To, share.Gradient, share.Information);
        });
        return new CoxSolution(design, maximum, new StepSolution(design, WithBaseline(maximum, sets), grid.Steps()), Partial, ProportionalityTest.Of(design, scores));
    }

    // Each γ_j is a function of β plus an independent error, which gives their joint covariance.
    private static Maximum WithBaseline(Maximum maximum, RiskSet[] sets)
    {
        var width = maximum.Parameters.Length;
        var baselines = Array.ConvertAll(sets, set => set.LogBaselineHazard());
        double[][] slopes = [.. Enumerable.Range(0, width).Select(i => Vectors.Unit(width, i)), .. baselines.Select(baseline => baseline.Value.Gradient)];
        var covariance = new double[slopes.Length * slopes.Length];
        for (var i = 0; i < slopes.Length; i++)
        {
            for (var j = 0; j < slopes.Length; j++) covariance[i * slopes.Length + j] = Vectors.Form(slopes[i], maximum.Covariance, slopes[j]);
            if (i >= width) covariance[i * slopes.Length + i] += baselines[i - width].Variance;
        }

        return maximum with { Parameters = [.. maximum.Parameters, .. baselines.Select(baseline => baseline.Value.Value)], Covariance = covariance };
    }

    /// <summary>One interval. Efron's k-th denominator is R − (k/d)D = (D/d)(x − k), where R and D sum e^β′z over those at risk and the lapses.</summary>
    private sealed class RiskSet
    {
        private readonly GridInterval _interval;
        private readonly double[] _effects;
        private readonly double _ties, _lapsed, _x;
        private readonly double[] _lapsedMean, _excess;
        private readonly EfronSums _sums;

        public RiskSet(GridInterval interval, double[] effects)
        {
            (_interval, _effects, _ties) = (interval, effects, interval.Lapses);
            _lapsed = interval.Cells.Sum(cell => cell.Cell.Lapses * Risk(cell));
            _x = _ties * interval.Cells.Sum(cell => cell.Cell.Exposed * Risk(cell)) / _lapsed;
            _sums = EfronSums.Of(_x, (long)_ties);

            // The mean of z in the k-th risk set is _lapsedMean + _excess/(x − k).
            _lapsedMean = new double[effects.Length];
            _excess = new double[effects.Length];
            foreach (var cell in interval.Cells)
            {
                Vectors.AddScaled(_lapsedMean, cell.Cell.Lapses * Risk(cell) / _lapsed, cell.Effects);
                Vectors.AddScaled(_excess, _ties * cell.Cell.Exposed * Risk(cell) / _lapsed, cell.Effects);
            }

            Vectors.AddScaled(_excess, -_x, _lapsedMean);
        }

        public double AddTo(double[] gradient, double[] information)
        {
            var total = -_ties * Math.Log(_lapsed / _ties) - _sums.Logs;
            foreach (var cell in _interval.Cells)
            {
                total += cell.Cell.Lapses * Vectors.Dot(cell.Effects, _effects);
                Vectors.AddScaled(gradient, cell.Cell.Lapses, cell.Effects);
                var weight = Risk(cell) / _lapsed * (_ties * cell.Cell.Exposed * _sums.Inverses + cell.Cell.Lapses * (_ties - _x * _sums.Inverses));
                Vectors.AddOuter(information, weight, cell.Effects, cell.Effects);
            }

            Vectors.AddScaled(gradient, -_ties, _lapsedMean);
            Vectors.AddScaled(gradient, -_sums.Inverses, _excess);
            Vectors.AddOuter(information, -_ties, _lapsedMean, _lapsedMean);
            Vectors.AddOuter(information, -_sums.Inverses, _lapsedMean, _excess);
            Vectors.AddOuter(information, -_sums.Inverses, _excess, _lapsedMean);
            Vectors.AddOuter(information, -_sums.InverseSquares, _excess, _excess);
            return total;
        }

        /// <summary>ln Σ 1/(R − (k/d)D), its gradient in β, and its variance given β.</summary>
        public (Dual Value, double Variance) LogBaselineHazard()
        {
            var slope = new double[_effects.Length];
            Vectors.AddScaled(slope, -1, _lapsedMean);
            Vectors.AddScaled(slope, -_sums.InverseSquares / _sums.Inverses, _excess);
            return (new Dual(Math.Log(_ties / _lapsed * _sums.Inverses), slope), _sums.InverseSquares / (_sums.Inverses * _sums.Inverses));
        }

        private double Risk(GridCell cell) => Math.Exp(Vectors.Dot(cell.Effects, _effects));
    }

    private sealed class CoxSolution(Design design, Maximum maximum, StepSolution withBaseline, Objective partial, List<HypothesisTest> tests) : Solution(design, maximum)
    {
        public override double? LogLikelihood => null;

        public override Objective Likelihood => partial;

        public override SurvivalCurve Curve(int[]? levels) => withBaseline.Curve(levels);

        public override IEnumerable<HypothesisTest> FurtherTests() => tests;

        public override double[] NeutralStart() => new double[Design.Width];
    }
}
