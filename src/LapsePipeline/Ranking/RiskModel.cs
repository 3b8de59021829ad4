using LapsePipeline.Drivers;
using LapsePipeline.Fitting;
using LapsePipeline.Predicting;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Ranking;

/// <summary>A column that bears on lapses.</summary>
/// <param name="Ratios">For each part of the model, the multiple of the hazard at each level.</param>
internal sealed record RiskTerm(
    ColumnReading Reading,
    CodedColumn Column,
    IReadOnlyList<double>[] Ratios
)
{
    public string Name =>
        Reading.Timing switch
        {
            Timing.Previous => $"previous {Reading.Header}",
            Timing.Change => $"change in {Reading.Header}",
            Timing.AtEntry => $"{Reading.Header} at entry",
            _ => Reading.Header,
        };
}

/// <summary>
/// Who lapses, and when, as a book's policies had shown by one cut-off. Those who decline a renewal
/// need not be those who stop paying, so where many lapse at renewal the model has a part for each.
/// </summary>
internal sealed class RiskModel
{
    private const int MostPolicies = 250_000;
    private const int MostBands = 10;

    // A column joins the model if chance would set its levels so far apart less often than this. The
    // first must pass a stricter test, shared among all, so that a book of noise gets none.
    private const double Significance = 0.05;
    private const double SignificanceOfAny = 0.01;

    private const double LeastShareAtRenewal = 0.25;
    private const int FewestLapsesInPart = 200;

    private readonly Func<int, bool>[] _monthsOfParts;
    private readonly SurvivalCurve _baseline;

    private RiskModel(PolicySampler sampler, CodedSample sample, CancellationToken cancellation)
    {
        Sampler = sampler;
        _monthsOfParts = PartsFor(sample.Lives);

        var lives = Array.ConvertAll(sample.Lives, life => life.AtRisk);
        var columns = sample
            .Candidates.Select(candidate => candidate.Codings.FirstOrDefault())
            .OfType<CodedColumn>()
            .ToList();
        var parts = Array.ConvertAll(_monthsOfParts, months => new AdditiveHazard(
            lives,
            coversMonth: months
        ));
        var chosen = Array.ConvertAll(parts, part => Choose(part, columns, cancellation));

        RiskTerm TermOf(CodedColumn column)
        {
            IReadOnlyList<double> RatiosIn(AdditiveHazard part, List<CodedColumn> ofPart) =>
                ofPart.Contains(column)
                    ? part.RatiosOf(column.Term)
                    : Array.ConvertAll(column.Policies, _ => 1.0);

            return new RiskTerm(
                sampler.Readings[column.Column.Position],
                column,
                [.. parts.Zip(chosen, RatiosIn)]
            );
        }

        Terms = [.. chosen.SelectMany(ofPart => ofPart).Distinct().Select(TermOf)];
        _baseline = AdditiveHazard.SmoothBaseline(parts);
    }

    public PolicySampler Sampler { get; }

    /// <summary>The clearest first.</summary>
    public List<RiskTerm> Terms { get; }

    /// <summary>Null if there had been too few lapses.</summary>
    public static RiskModel? Fit(PolicySampler sampler, CancellationToken cancellation)
    {
        var sample = new CodedSample(sampler, MostPolicies, MostBands);
        var model =
            sample.Lapses < DriverSearch.FewestLapses
                ? null
                : new RiskModel(sampler, sample, cancellation);
        return model is { _baseline.IsKnown: true } ? model : null;
    }

    /// <summary>
    /// For each part: the hazard in the months after the cut-off, of a policy whose ratios are all
    /// 1.
    /// </summary>
    public double[] BaseHazards(int inception, int months, LapseTiming timing)
    {
        var clock = Sampler.Clock;
        var ahead = MonthsAhead.After(clock.CutOff, months, clock.EntryOn(inception), clock);
        var (from, to) = (timing.InLapses(ahead.From), timing.InLapses(ahead.To));

        double HazardIn(int month) =>
            _baseline.CumulativeHazard(Math.Max(from, month), Math.Min(to, month + 1)) ?? 0;

        var touched = Enumerable.Range((int)from, (int)Math.Ceiling(to) - (int)from);
        return Array.ConvertAll(_monthsOfParts, isInPart => touched.Where(isInPart).Sum(HazardIn));
    }

    private static List<CodedColumn> Choose(
        AdditiveHazard model,
        List<CodedColumn> columns,
        CancellationToken cancellation
    )
    {
        var chosen = new List<CodedColumn>();
        while (chosen.Count < columns.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            var (best, chance) = columns
                .Except(chosen)
                .Select(column => (column, model.Totals(column.Term).PValue))
                .MinBy(trial => trial.PValue);
            if (chance > (chosen.Count == 0 ? SignificanceOfAny / columns.Count : Significance))
                break;

            model.Add(best.Term);
            chosen.Add(best);
        }

        return chosen;
    }

    private Func<int, bool>[] PartsFor(Life[] lives)
    {
        bool HasRenewal(int month) => month > 0 && (month + Sampler.Clock.Lag) % 12 == 0;

        var lapses = lives.Count(life => life.HasLapsed);
        var atRenewal = lives.Count(life => life.HasLapsed && HasRenewal(life.End - 1));
        var isSplit =
            atRenewal >= LeastShareAtRenewal * lapses
            && Math.Min(atRenewal, lapses - atRenewal) >= FewestLapsesInPart;
        return isSplit ? [HasRenewal, month => !HasRenewal(month)] : [_ => true];
    }
}
