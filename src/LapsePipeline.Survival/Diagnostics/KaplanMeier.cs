namespace LapsePipeline.Survival;

/// <summary>A time at which some policies lapsed.</summary>
/// <param name="AtRisk">Those that entered before it, and had not left before it.</param>
/// <param name="Survival">Just after it, with Greenwood's log-log limits.</param>
public sealed record KaplanMeierStep(double Time, double AtRisk, double Lapses, Estimate Survival);

/// <summary>Survival from single lifetimes with no model, allowing for late entry.</summary>
public sealed class KaplanMeier
{
    // A survival this close to a half is taken to be exactly that.
    private const double Rounding = 1e-12;

    private static readonly Estimate Everyone = new(1, Lower: null, Upper: null);

    private readonly double _lastTime;

    /// <param name="lifetimes">
    /// Exact or censored. One that ends as it enters was never at risk, and does not count.
    /// </param>
    public KaplanMeier(IEnumerable<Lifetime> lifetimes)
    {
        ArgumentNullException.ThrowIfNull(lifetimes);
        var all = lifetimes.ToList();
        if (
            !all.TrueForAll(lifetime =>
                lifetime.IsValid && (IsExact(lifetime) || double.IsInfinity(lifetime.Upper))
            )
        )
        {
            throw new ArgumentException(
                "Kaplan–Meier needs exact or censored lifetimes with 0 ≤ entry ≤ time. "
                    + "For lapses known only to an interval, use a life table or a law.",
                nameof(lifetimes)
            );
        }

        var observed = all.FindAll(lifetime =>
            lifetime.Lower > lifetime.Entry && lifetime.Count > 0
        );
        _lastTime = observed.Select(lifetime => lifetime.Lower).DefaultIfEmpty().Max();
        Steps =
        [
            .. LifeTableEstimates
                .Of(Rows(observed))
                .Select(row => new KaplanMeierStep(
                    row.Row.To,
                    row.Row.AtRisk,
                    row.Row.Lapses,
                    row.Survival!
                )),
        ];
    }

    public IReadOnlyList<KaplanMeierStep> Steps { get; }

    /// <summary>When survival, and its limits, fall to a half. Null until it has.</summary>
    public Estimate? Median =>
        TimeOfHalf(step => step.Survival.Value) is { } median
            ? new Estimate(
                median,
                TimeOfHalf(step => step.Survival.Lower),
                TimeOfHalf(step => step.Survival.Upper)
            )
            : null;

    /// <summary>Null past the last time observed, unless all had lapsed by then.</summary>
    public Estimate? Survival(double time)
    {
        var survival = Steps.LastOrDefault(step => step.Time <= time)?.Survival ?? Everyone;
        return time <= _lastTime || survival.Value == 0 ? survival : null;
    }

    private static bool IsExact(Lifetime lifetime) => lifetime.Lower == lifetime.Upper;

    // Each row ends at a time of lapse, and has those at risk just then.
    private static IEnumerable<LifeTableRow> Rows(List<Lifetime> lifetimes)
    {
        var entering = new Queue<Lifetime>(lifetimes.OrderBy(lifetime => lifetime.Entry));
        var atRisk = 0.0;
        var from = 0.0;
        foreach (
            var ending in lifetimes
                .GroupBy(lifetime => lifetime.Lower)
                .OrderBy(ending => ending.Key)
        )
        {
            while (entering.TryPeek(out var next) && next.Entry < ending.Key)
                atRisk += entering.Dequeue().Count;

            // Counts that are not whole may leave a rounding error among those at risk.
            var lapses = ending.Where(IsExact).Sum(lifetime => lifetime.Count);
            if (lapses > 0)
            {
                yield return new LifeTableRow(from, ending.Key, Math.Max(atRisk, lapses), lapses);
                from = ending.Key;
            }

            atRisk -= ending.Sum(lifetime => lifetime.Count);
        }
    }

    // Where it rests at exactly a half, the middle of that rest is taken, as for a plain median.
    private double? TimeOfHalf(Func<KaplanMeierStep, double?> height)
    {
        var reaching = Steps.FirstOrDefault(step => height(step) <= 0.5 + Rounding);
        var passing = Steps.FirstOrDefault(step => height(step) < 0.5 - Rounding);
        return (reaching?.Time + (passing?.Time ?? _lastTime)) / 2;
    }
}
