namespace LapsePipeline.Survival;

/// <summary>
/// The likelihood of <see cref="ParametricLikelihood"/>, for a law of three parameters.
/// </summary>
internal sealed class ExtendedLikelihood(ExtendedLaw law, ExtendedLayout layout)
{
    public double Evaluate(double[] parameters, double[] gradient, double[] information)
    {
        var total = 0.0;
        foreach (var (data, weights) in layout.Groups)
        {
            var own = weights.At(parameters);
            if (own.Second is not > 0)
                return double.NegativeInfinity;

            var ofGroup = LogLikelihood(law.At(own), data);
            total += ofGroup.Value;
            SpreadOver(weights.All, ofGroup, gradient, information);
        }

        return total;
    }

    private static Jet LogLikelihood(ILawCurve curve, LawData data)
    {
        Jet total = data.LogWidths;
        var end = 0.0;
        Jet atEnd = 0;
        foreach (var cell in data.Cells)
        {
            // A life table's interval starts where the last one ended, which saves half the work.
            var atStart = cell.From == end ? atEnd : LogSurvivalAt(curve, cell.From);
            end = cell.To;
            atEnd = LogSurvivalAt(curve, end);

            var logSurvival = atEnd - atStart;
            if (cell.Survivors > 0)
                total += logSurvival * cell.Survivors;
            if (cell.Lapses > 0 && !double.IsNegativeInfinity(logSurvival.Value))
                total += logSurvival.Log1MinusExp() * cell.Lapses;
        }

        foreach (var (time, count) in data.Exact)
            total += curve.LogHazard(Math.Log(time)) * count;
        return total;
    }

    private static Jet LogSurvivalAt(ILawCurve curve, double time) =>
        time > 0 ? curve.LogSurvival(Math.Log(time)) : 0;

    private static void SpreadOver(
        double[][] weights,
        Jet jet,
        double[] gradient,
        double[] information
    )
    {
        for (var i = 0; i < Triple.Count; i++)
        {
            Vectors.AddScaled(gradient, jet.Slope[i], weights[i]);
            for (var j = 0; j < Triple.Count; j++)
                Vectors.AddOuter(information, -jet.Curvature[i][j], weights[i], weights[j]);
        }
    }
}
