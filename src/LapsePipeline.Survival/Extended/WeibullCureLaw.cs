namespace LapsePipeline.Survival;

/// <summary>
/// S = π + (1 − π) exp(−λt^α), where a share π never lapses. The parameters are logit π, α and ln
/// λ.
/// </summary>
internal sealed class WeibullCureLaw() : ExtendedLaw("weibull_cure")
{
    // A share of 1e-13 leaves the plain Weibull.
    private const double LogitOfNone = -30;

    // Of those that the plain Weibull leaves in force at the last time observed.
    private static readonly double[] SharesToTry = [0.3, 0.9];

    public override (string, string, string) Terms =>
        ("logit_cured", Contrast.AlphaTerm, Contrast.LogLambdaTerm);

    public override double? LocationAtEdge => LogitOfNone;

    public override ILawCurve At(Triple parameters) => new Curve(parameters);

    public override IEnumerable<Triple[]> Starts(ParametricLayout simpler)
    {
        var weibull = new ParametricLikelihood(WeibullLink.Instance, simpler).BestCommonLine();
        Triple[] Everyone(double logit, double logLambda) =>
            Array.ConvertAll(simpler.Groups, _ => new Triple(logit, weibull.Alpha, logLambda));

        var lastTime = simpler.Groups.Max(group => group.Data.Cells.Max(cell => cell.To));
        var inForce = Math.Exp(-Math.Exp(weibull.At(Math.Log(lastTime))));
        foreach (var cured in SharesToTry.Select(share => share * Math.Max(inForce, 0.05)))
        {
            // Fewer are left to lapse, so they must lapse faster.
            var logOfRest = Math.Log(1 - cured);
            yield return Everyone(Math.Log(cured) - logOfRest, weibull.LogLambda - logOfRest);
        }

        yield return Everyone(LogitOfNone, weibull.LogLambda);
    }

    public override double MeanRemaining(Triple parameters, double time) => double.PositiveInfinity;

    public override PredictorLine? Line(Triple parameters) =>
        new(parameters.Third, parameters.Second);

    private sealed class Curve(Triple parameters) : ILawCurve
    {
        // Past this, nobody who can lapse is left, and the derivatives would overflow.
        private const double HighestLogHazard = 300;

        private readonly (Jet Logit, Jet Alpha, Jet LogLambda) _own = Jet.Variables(parameters);

        // Whichever of 1 − S and S is the smaller has all its digits.
        public Jet LogSurvival(double logTime)
        {
            var hazard = LogCumulativeHazard(logTime).Exp();
            if (hazard.Value == 0)
                return 0;

            var logLapsed = (-hazard).Log1MinusExp() - _own.Logit.Log1PlusExp();
            if (logLapsed.Value < Accurate.NearLogHalf)
                return logLapsed.Log1MinusExp();

            return LogOfSum(_own.Logit, -hazard) - _own.Logit.Log1PlusExp();
        }

        // The Weibull's hazard, times the share of those in force that can still lapse.
        public Jet LogHazard(double logTime)
        {
            var logCumulative = LogCumulativeHazard(logTime);
            var ofWeibull = logCumulative + _own.Alpha.Log() - logTime;
            return ofWeibull - (_own.Logit + logCumulative.Exp()).Log1PlusExp();
        }

        /// <summary>ln(e^a + e^b).</summary>
        private static Jet LogOfSum(Jet a, Jet b) =>
            a.Value > b.Value ? a + (b - a).Log1PlusExp() : b + (a - b).Log1PlusExp();

        private Jet LogCumulativeHazard(double logTime)
        {
            var line = _own.LogLambda + _own.Alpha * logTime;
            return line.Value > HighestLogHazard ? HighestLogHazard : line;
        }
    }
}
