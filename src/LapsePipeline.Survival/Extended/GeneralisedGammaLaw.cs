namespace LapsePipeline.Survival;

/// <summary>
/// Prentice's form: ln t = μ + σw, where w has the density of <see cref="LogGammaTail"/>. Q = 1 is
/// the Weibull and Q = 0 the lognormal. The parameters are μ, σ and Q.
/// </summary>
internal sealed class GeneralisedGammaLaw() : ExtendedLaw("generalised_gamma")
{
    public override (string, string, string) Terms => ("mu", "sigma", "q");

    public override ILawCurve At(Triple parameters) => new Curve(parameters);

    public override IEnumerable<Triple[]> Starts(ParametricLayout simpler)
    {
        Triple[] From(Link link, double q) =>
            Array.ConvertAll(
                new ParametricLikelihood(link, simpler).BestLines(),
                line => new Triple(-line.LogLambda / line.Alpha, 1 / line.Alpha, q)
            );

        return [From(WeibullLink.Instance, q: 1), From(LognormalLink.Instance, q: 0)];
    }

    // Weighting the density by t gives another of the same family, with Q′ = Q/√(1 + σQ).
    public override double MeanRemaining(Triple parameters, double time)
    {
        var (mu, sigma, q) = parameters;
        var tilt = 1 + sigma * q;
        if (tilt <= 0)
            return double.PositiveInfinity;

        var mode = q == 0 ? sigma : Accurate.Log1P(sigma * q) / q;
        var root = Math.Sqrt(tilt);
        var weighted = new Triple(mu + sigma * mode, sigma / root, q / root);

        var logPeak = mu + sigma * mode - LogGammaTail.Exponent(mode, q).Value;
        var logMean =
            logPeak + LogGammaTail.LogArea(q / root) - LogGammaTail.LogArea(q) - Math.Log(root);
        if (time == 0)
            return Math.Exp(logMean);

        double LogSurvival(Triple at) => new Curve(at).LogSurvival(Math.Log(time)).Value;
        return Math.Exp(logMean + LogSurvival(weighted) - LogSurvival(parameters)) - time;
    }

    private sealed class Curve : ILawCurve
    {
        private readonly Jet _mu;
        private readonly Jet _sigma;
        private readonly Jet _q;
        private readonly Jet _logArea;

        public Curve(Triple parameters)
        {
            (_mu, _sigma, _q) = Jet.Variables(parameters);
            _logArea = LogGammaTail.LogArea(_q);
        }

        // The tail on the far side of the mode is the smaller. The lower one is an upper one
        // mirrored.
        public Jet LogSurvival(double logTime)
        {
            var w = (logTime - _mu) / _sigma;
            if (w.Value >= 0)
                return LogGammaTail.LogAbove(w, _q) - _logArea;

            var logLapsed = LogGammaTail.LogAbove(-w, -_q) - _logArea;
            return Math.Exp(logLapsed.Value) > 0 ? logLapsed.Log1MinusExp() : 0;
        }

        public Jet LogHazard(double logTime)
        {
            var w = (logTime - _mu) / _sigma;
            var exponent = Jet.Chain(w, _q, LogGammaTail.Exponent(w.Value, _q.Value));
            var logDensity = -exponent - _logArea - _sigma.Log() - logTime;
            return logDensity - LogSurvival(logTime);
        }
    }
}
