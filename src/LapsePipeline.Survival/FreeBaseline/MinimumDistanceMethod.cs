namespace LapsePipeline.Survival;

/// <summary>Rioux and Luong: least squares of ln(−ln p̂) on the design, reweighted at the fitted p until stable.</summary>
internal sealed class MinimumDistanceMethod() : StepMethod("grouped_ph_distance")
{
    protected override Outcome Solve(Design design, IntervalGrid grid)
    {
        var joined = design.Groups.SelectMany(group => Joined(group, grid).Select(cells => (Effects: design.Effects(group.Levels), Cells: cells))).ToList();

        // An interval that is joined to another in every group has no point of its own, and its hazard could run off to zero.
        // So it shares the hazard of the next that has one, or of the last.
        var own = joined.Where(point => point.Cells.Count == 1).Select(point => point.Cells[0].Index).DefaultIfEmpty(0).Distinct().Order().ToList();
        int ParameterOf(int interval) => own.FindIndex(index => index >= interval) is >= 0 and var next ? next : own.Count - 1;
        var points = joined.Select(point => new Point(point.Effects, point.Cells.ConvertAll(part => (ParameterOf(part.Index), part.Cell)))).ToArray();
        var pooled = grid.Start(0);
        double[] parameters = [.. new double[design.Width], .. own.Select(index => pooled[index] - Math.Log(grid.Estimable[index].To - grid.Estimable[index].From))];
        var steps = Array.ConvertAll(grid.Steps(), step => step.Index < 0 ? step : step with { Index = ParameterOf(step.Index), Scale = step.To - step.From });
        if (parameters.Length > Math.Min(points.Length, Design.MaxParameters))
            return Failure.NotEstimable("Too few intervals have both a lapse and a survivor for this many parameters. Use wider intervals, or grouped_ph.");

        // The first pass is unweighted in the paper. Weighting it at the pooled rates leads to the same fixed point.
        for (var pass = 1; pass <= 200; pass++)
        {
            var weights = Array.ConvertAll(points, point => point.Weight(parameters));
            Objective Closeness(bool isExact) => (at, gradient, information) => points.Select((point, i) => point.AddTo(weights[i], at, gradient, information, isExact)).Sum();
            if (Newton.Maximise(Closeness(isExact: true), parameters)?.WithCovarianceFrom(Closeness(isExact: false)) is not { } maximum) break;

            var isStable = maximum.Parameters.Zip(parameters).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9);
            parameters = maximum.Parameters;
            if (!isStable) continue;

            var spare = points.Length - parameters.Length;
            return new StepSolution(design, maximum with { Iterations = pass }, steps)
            {
                Tests = spare > 0 ? [new HypothesisTest(HypothesisTest.AllTerms, TestKind.MinimumDistance, -2 * maximum.Value, spare)] : [],
            };
        }

        return new Failure(FitStatus.NotConverged, "The reweighted least squares did not settle: too many intervals are empty. Use wider intervals, or grouped_ph.");
    }

    // An interval without a lapse joins the next, or at the end the previous. A group stops before an interval that nobody survives.
    private static List<List<(int Index, Cell Cell)>> Joined(PooledGroup group, IntervalGrid grid)
    {
        var joined = new List<List<(int Index, Cell Cell)>>();
        var waiting = new List<(int Index, Cell Cell)>();
        foreach (var cell in group.Cells.TakeWhile(cell => cell.Survivors > 0))
        {
            if (grid.Estimable.FirstOrDefault(interval => interval.From == cell.From) is not { } interval) continue;
            waiting.Add((interval.Index, cell));
            if (cell.Lapses == 0) continue;
            joined.Add(waiting);
            waiting = [];
        }

        joined.LastOrDefault()?.AddRange(waiting);
        return joined;
    }

    private sealed class Point(double[] effects, List<(int Index, Cell Cell)> cells)
    {
        public double Observed { get; } = Math.Log(cells.Sum(part => -Accurate.Log1P(-part.Cell.Lapses / part.Cell.Exposed)));

        // −½ w r², where the fitted value is β′z + ln Σ width · e^γ over the joined intervals. That is curved in γ, which
        // the exact information allows for; the paper's covariance does not.
        public double AddTo(double weight, double[] parameters, double[] gradient, double[] information, bool isExact)
        {
            var baseline = cells.Sum(part => Baseline(part, parameters));
            var shares = new double[parameters.Length];
            foreach (var part in cells) shares[effects.Length + part.Index] += Baseline(part, parameters) / baseline;
            double[] slope = [.. effects, .. shares[effects.Length..]];
            var residual = Observed - Vectors.Dot(effects, parameters) - Math.Log(baseline);
            Vectors.AddScaled(gradient, weight * residual, slope);
            Vectors.AddOuter(information, weight, slope, slope);
            if (isExact && cells.Count > 1)
            {
                Vectors.AddOuter(information, weight * residual, shares, shares);
                for (var i = 0; i < shares.Length; i++) information[i * shares.Length + i] -= weight * residual * shares[i];
            }

            return -weight * residual * residual / 2;
        }

        // For a single interval this is n p (ln p)²/(1 − p).
        public double Weight(double[] parameters)
        {
            var hazards = cells.ConvertAll(part => Math.Exp(Vectors.Dot(effects, parameters)) * Baseline(part, parameters));
            return Math.Pow(hazards.Sum(), 2) / cells.Select((part, i) => Accurate.ExpM1(hazards[i]) / part.Cell.Exposed).Sum();
        }

        private double Baseline((int Index, Cell Cell) part, double[] parameters) => (part.Cell.To - part.Cell.From) * Math.Exp(parameters[effects.Length + part.Index]);
    }
}
