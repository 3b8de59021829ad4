namespace LapsePipeline.Survival;

/// <summary>A law's cumulative hazard over one row, −ln(1 − q), in its working parameters.</summary>
internal delegate Dual RowHazard(Dual[] parameters, RawRate row);

/// <summary>Fits any law to raw rates, by binomial likelihood or by least squares with weights n/(q̂(1 − q̂)).</summary>
internal sealed class RateRegression(IReadOnlyList<RawRate> rates, GraduationMethod method, RowHazard hazard)
{
    public static readonly Graduation Diverged = new(FitStatus.NotConverged, "No finite optimum was found: these rates do not have the law's shape, or are too few. Try a law with fewer parameters.");

    public static Graduation? Obstacle(IReadOnlyList<RawRate> rates, int parameters) => rates.Count(IsInformative) < parameters
        ? Graduation.NotEstimable($"The law has {parameters} parameters, and fewer rows than that have both an event and a survivor.")
        : null;

    public static bool IsInformative(RawRate rate) => rate.Events > 0 && rate.Events < rate.Exposure;

    /// <summary>The covariance is from the expected information.</summary>
    public Maximum? Maximise(double[] start) => Newton.Maximise(WithObservedInformation, start)?.WithCovarianceFrom(Evaluate);

    /// <param name="report">The law's published parameters in terms of the working ones.</param>
    public Graduation Describe(Maximum maximum, Func<Dual[], IEnumerable<(string Name, Dual Value)>> report, int furtherParameters = 0)
    {
        var variables = Dual.Variables(maximum.Parameters);
        var parameters = report(variables).Select(part => new GraduationParameter(
            part.Name, part.Value.Value, part.Value.StandardError(maximum.Covariance) is > 0 and < double.PositiveInfinity and var error ? error : null)).ToArray();
        if (!parameters.All(parameter => double.IsFinite(parameter.Value))) return Diverged;

        var graduation = new Graduation(FitStatus.Fitted, null) { Parameters = parameters, SumOfSquares = method == GraduationMethod.LeastSquares ? -2 * maximum.Value : null };
        return graduation.Judged(rates, [.. rates.Select(row => -Accurate.ExpM1(-hazard(variables, row).Value))], variables.Length + furtherParameters);
    }

    public double Evaluate(double[] parameters, double[] gradient, double[] information)
    {
        var variables = Dual.Variables(parameters);
        var total = 0.0;
        foreach (var row in rates)
        {
            var (cumulative, slope) = hazard(variables, row);
            if (!(cumulative > 0)) return double.NegativeInfinity;
            var (q, p) = (-Accurate.ExpM1(-cumulative), Math.Exp(-cumulative));
            if (method == GraduationMethod.Likelihood)
            {
                total += row.Events * Accurate.Log1MinusExp(-cumulative) - (row.Exposure - row.Events) * cumulative;
                Vectors.AddScaled(gradient, row.Events / q - row.Exposure, slope);
                Vectors.AddOuter(information, row.Exposure * p / q, slope, slope);
                continue;
            }

            // A rate of 0 or 1 would have infinite weight, so its variance is taken half an event away.
            var observed = IsInformative(row) ? row.Rate : (row.Events + 0.5) / (row.Exposure + 1);
            var weight = row.Exposure / (observed * (1 - observed));
            total -= weight * Math.Pow(row.Rate - q, 2) / 2;
            Vectors.AddScaled(gradient, weight * (row.Rate - q) * p, slope);
            Vectors.AddOuter(information, weight * p * p, slope, slope);
        }

        return total;
    }

    // The expected information alone converges slowly where a law fits badly, so near a maximum the gradient is differenced.
    private double WithObservedInformation(double[] parameters, double[] gradient, double[] information)
    {
        var (value, order) = (Evaluate(parameters, gradient, information), parameters.Length);
        if (!double.IsFinite(value)) return value;

        var observed = new double[order * order];
        for (var i = 0; i < order; i++)
        {
            var step = 1e-6 / Math.Sqrt(information[i * order + i]);
            var moved = (double[])parameters.Clone();
            moved[i] += step;
            var there = Evaluation.Of(Evaluate, moved).Gradient;
            for (var j = 0; j <= i; j++) observed[i * order + j] = observed[j * order + i] = (gradient[j] - there[j]) / step;
        }

        if (SymmetricSystem.Factorise(observed, order) is not null) observed.CopyTo(information, 0);
        return value;
    }
}
