using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Basis;

/// <summary>
/// Sets a segment's lapse assumptions. The chosen model's rates are smoothed to the experience that
/// the basis names, blended with the reference table, pooled from the ultimate year, rounded, and
/// overridden. A back-test leaves out the reference table and the overrides, which are of today.
/// </summary>
internal sealed class SegmentBasis
{
    private readonly SegmentFits _segment;
    private readonly ModelRates _model;
    private readonly Lazy<RecentExperience> _recent;
    private readonly Overrides _overrides;
    private readonly Lazy<double[]>? _multiplesOfWholeBook;
    private readonly Dictionary<BasisSettings, double[]> _multiplesOfEveryone = [];

    /// <param name="multiplesOfWholeBook">
    /// What a segment starts from: see <see cref="Multiples"/>.
    /// </param>
    public SegmentBasis(SegmentFits segment, ModelRates model, Lazy<double[]>? multiplesOfWholeBook)
    {
        _segment = segment;
        _model = model;
        _recent = new(() => RecentExperience.ByYear(segment));
        _overrides = new Overrides(segment.Book, segment.Segment);
        _multiplesOfWholeBook = multiplesOfWholeBook;
        Everyone = EvidenceOf(ReportedGroup.Everyone(model.Cells));
    }

    public BasisSettings Settings => _segment.Book.Plan.Basis;

    public GroupEvidence Everyone { get; }

    /// <summary>Every group that has assumptions. They overlap.</summary>
    public IEnumerable<GroupEvidence> Groups =>
        ReportedGroup.Of(_segment, _model.Cells).Select(Reused);

    /// <summary>
    /// The groups that hold each policy once: those of Study.Basis.By, or of the model.
    /// </summary>
    public IEnumerable<GroupEvidence> Columns
    {
        get
        {
            var factors = _segment.Book.Plan.BasisFactors ?? _segment.ChosenFactors;
            return ReportedGroup.By(factors, _segment.Book.Factors, _model.Cells).Select(Reused);
        }
    }

    /// <summary>
    /// How far smoothing moved everyone's hazard in each policy year. A narrower group starts from
    /// that, so that one with few lapses of its own follows the book.
    /// </summary>
    public double[] Multiples(BasisSettings method)
    {
        if (_multiplesOfEveryone.TryGetValue(method, out var known))
            return known;

        static double Multiple(ModelYear model, Estimate smoothed) =>
            Math.Log(1 - smoothed.Value) / Math.Log(1 - model.Rate.Value) is var ratio
            && double.IsNormal(ratio)
                ? ratio
                : 1;

        var smoothed = Smoothed(Everyone, method, Observed(Everyone.SeenBy(method), method));
        return _multiplesOfEveryone[method] = [.. Everyone.ByModel.Zip(smoothed, Multiple)];
    }

    /// <summary>A group's rates by policy year.</summary>
    /// <param name="method">The study's own, or a rival in its record.</param>
    public List<AssumptionRow> Set(GroupEvidence evidence, BasisSettings method)
    {
        var seen = evidence.SeenBy(method);
        var observed = Observed(seen, method);
        var smoothed = Smoothed(evidence, method, observed);
        var rows = evidence
            .ByModel.Select(
                (model, year) =>
                    Blended(evidence.Group, year + 1, model, observed[year], smoothed[year])
            )
            .ToList();

        if (method.UltimateFrom is { } first && first <= rows.Count)
        {
            var ultimate = Pooled(smoothed[(first - 1)..], seen[(first - 1)..], method.Measure);
            rows = rows.ConvertAll(row =>
                row.PolicyYear < first ? row : row.ReplacedBy(ultimate, RateSource.Ultimate)
            );
        }
        if (method.RoundTo is { } step)
            rows = rows.ConvertAll(row => Rounded(row, step));
        if (!_segment.Segment.IsBacktest)
            rows = rows.ConvertAll(row => Overridden(row, evidence.Group));

        return [.. rows.Take(_segment.Book.AssumptionYears)];
    }

    /// <summary>A column for which the model has no rates takes those of everyone.</summary>
    public YearlyRates RatesOf(GroupEvidence column, BasisSettings method) =>
        YearlyRates.Of(Set(column.ByModel.Length > 0 ? column : Everyone, method))
        ?? new YearlyRates([0]);

    private static ObservedRate?[] Observed(Exposed[] seen, BasisSettings method) =>
        Array.ConvertAll(seen, year => ObservedRate.Of(year, method.Measure));

    // The years are taken as one, whose rate starts from their own, weighted by exposure.
    private static Estimate Pooled(Estimate[] rates, Exposed[] seen, Measure measure)
    {
        if (ObservedRate.Of(seen.Aggregate((sum, year) => sum + year), measure) is not { } pooled)
            return rates[0];

        double? Mean(Func<Estimate, double?> part) =>
            rates
                .Zip(seen, (rate, year) => part(rate) * year.Years.By(measure) / pooled.Exposure)
                .Aggregate((sum, share) => sum + share);

        var mean = new Estimate(
            Mean(rate => rate.Value) ?? 0,
            Mean(rate => rate.Lower),
            Mean(rate => rate.Upper)
        );
        return Smoothing.Blend(mean, pooled);
    }

    private static AssumptionRow Rounded(AssumptionRow row, double step)
    {
        // In decimals, so that three steps of 0.1 are 0.3.
        double Round(double rate) =>
            Math.Min(
                1,
                (double)(
                    Math.Round((decimal)rate / (decimal)step, MidpointRounding.AwayFromZero)
                    * (decimal)step
                )
            );

        var (value, lower, upper) = row.LapseRate with { Value = Round(row.LapseRate.Value) };
        return row with
        {
            LapseRate = new Estimate(
                value,
                lower > value ? value : lower,
                upper < value ? value : upper
            ),
            BlendedRate = row.BlendedRate is { } blended ? Round(blended) : null,
        };
    }

    private GroupEvidence Reused(ReportedGroup group) =>
        group.IsEveryone ? Everyone : EvidenceOf(group);

    private GroupEvidence EvidenceOf(ReportedGroup group) =>
        new(group, _model, _recent, yearsBack: _segment.Segment.MonthsBack / 12);

    private Estimate[] Smoothed(
        GroupEvidence evidence,
        BasisSettings method,
        ObservedRate?[] observed
    )
    {
        var byModel = Array.ConvertAll(evidence.ByModel, year => year.Rate);
        if (!method.ReweighsExperience())
            return byModel;

        var ofWiderGroup =
            evidence == Everyone ? _multiplesOfWholeBook?.Value ?? [] : Multiples(method);
        var start = byModel.Select(
            (rate, year) =>
                year < ofWiderGroup.Length ? LevelAdjustment.Apply(ofWiderGroup[year], rate) : rate
        );
        return Smoothing.Apply([.. start], observed);
    }

    private AssumptionRow Blended(
        ReportedGroup group,
        int policyYear,
        ModelYear model,
        ObservedRate? raw,
        Estimate smoothed
    )
    {
        var credibility = raw?.Credibility ?? 0;
        var reference = _segment.Segment.IsBacktest ? null : model.ReferenceRate;
        return new AssumptionRow
        {
            Segment = _segment.Segment.Label,
            RiskGroup = group.Label,
            PolicyYear = policyYear,
            LapseRate = smoothed,
            Credibility = credibility,
            ReferenceRate = reference,
            BlendedRate = credibility * smoothed.Value + (1 - credibility) * reference,
            IsExtrapolated = model.IsExtrapolated,
            LevelAdjustment = model.LevelAdjustment,
            Exposure = raw?.Exposure ?? 0,
            Lapses = raw?.Lapses ?? 0,
            RawRate = raw?.Rate.Value,
            Source =
                reference is not null && credibility < 1 ? RateSource.Blended : RateSource.Fitted,
            ModelRate = model.Rate.Value,
            SmoothedRate = smoothed.Value,
        };
    }

    private AssumptionRow Overridden(AssumptionRow row, ReportedGroup group) =>
        _overrides.RateFor(group, row.PolicyYear) is { } rate
            ? row.ReplacedBy(new Estimate(rate, null, null), RateSource.Overridden)
            : row;
}
