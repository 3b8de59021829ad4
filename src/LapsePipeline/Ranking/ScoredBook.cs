using System.Text;
using LapsePipeline.Store;

namespace LapsePipeline.Ranking;

/// <summary>One row of the book that was in force at the cut-off.</summary>
/// <param name="Codes">Its level of each of the model's terms.</param>
/// <param name="BaseHazards">For each part of the model, before its ratios.</param>
/// <param name="Hazard">Over the months ahead, before it is scaled to the forecast.</param>
internal sealed record ScoredPolicy(
    string Key,
    Policy Policy,
    byte[] Codes,
    double[] BaseHazards,
    double Hazard
);

/// <summary>The policies in force, each with its chance of lapse and the reasons for it.</summary>
internal sealed class ScoredBook
{
    private const int MostReasons = 3;

    // A smaller multiple of the hazard is no reason.
    private const double LeastLogRatio = 0.02;
    private const int ScalingSteps = 50;

    private readonly RiskModel _model;
    private readonly int _months;
    private readonly double _level;
    private readonly Lazy<double> _meanHazard;

    /// <param name="most">With more policies in the book, a sample is scored.</param>
    public ScoredBook(RiskModel model, BookForecast outlook, int months, long most)
    {
        _model = model;
        _months = months;
        _meanHazard = new(() => Policies.Average(policy => policy.Hazard));
        var byInception = new Dictionary<int, double[]>();

        void Score(PolicyRecord record, in Policy policy, string[] values)
        {
            if (!byInception.TryGetValue(policy.Inception, out var baseHazards))
                baseHazards = byInception[policy.Inception] = model.BaseHazards(
                    policy.Inception,
                    months,
                    outlook.Timing
                );

            byte[] codes =
            [
                .. model.Terms.Select(term =>
                    (byte)term.Column.CodeOf(values[term.Column.Column.Position])
                ),
            ];
            var hazard = baseHazards
                .Select((baseHazard, part) => baseHazard * RiskIn(part, codes))
                .Sum();
            Policies.Add(
                new ScoredPolicy(
                    Encoding.UTF8.GetString(record.Id),
                    policy,
                    codes,
                    baseHazards,
                    hazard
                )
            );
        }

        model.Sampler.DrawInForce(most, Score);
        _level = outlook.Share is > 0 and < 1 and var share ? LevelThatGives(share) : 1;
    }

    public List<ScoredPolicy> Policies { get; } = [];

    // Over the policies in force, for each term and part.
    private double[][] MeanRatios =>
        field ??= [
            .. _model.Terms.Select(
                (term, place) =>
                    Array.ConvertAll(term.Ratios, ratios =>
                        Policies.Average(policy => ratios[policy.Codes[place]])
                    )
            ),
        ];

    public double ChanceOf(ScoredPolicy policy) => ChanceAt(_level, policy);

    /// <summary>
    /// What most sets it above the average policy in force or, if it lies below, what most sets it
    /// below.
    /// </summary>
    public string ReasonsFor(ScoredPolicy policy)
    {
        var ofTerms = _model
            .Terms.Select((_, place) => (Place: place, Ratio: RatioOf(place, policy)))
            .ToList();

        // What its columns do not explain comes from the months that it has ahead.
        var overall = policy.Hazard / _meanHazard.Value;
        var known = ofTerms.Where(term =>
            policy.Codes[term.Place] != _model.Terms[term.Place].Column.Term.NeutralLevel
        );
        var all = known.Append(
            (Place: -1, Ratio: ofTerms.Aggregate(overall, (rest, term) => rest / term.Ratio))
        );
        var direction = overall >= 1 ? 1 : -1;

        var strongest = all.Where(reason => Math.Abs(Math.Log(reason.Ratio)) >= LeastLogRatio)
            .OrderByDescending(reason => direction * Math.Log(reason.Ratio))
            .Take(MostReasons);
        var words = string.Join(
            "; ",
            strongest.Select(reason => $"{NameOf(reason.Place, policy)} (x{reason.Ratio:0.00})")
        );
        return words.Length > 0 ? words : "like the average policy";
    }

    private static double ChanceAt(double level, ScoredPolicy policy) =>
        -double.ExpM1(-level * policy.Hazard);

    private double RiskIn(int part, byte[] codes)
    {
        var risk = 1.0;
        for (var place = 0; place < codes.Length; place++)
            risk *= _model.Terms[place].Ratios[part][codes[place]];
        return risk;
    }

    // Against the average policy, in the parts of the model that this one's months ahead fall in.
    private double RatioOf(int place, ScoredPolicy policy)
    {
        var (own, average) = (0.0, 0.0);
        foreach (var (part, hazard) in policy.BaseHazards.Index())
        {
            own += hazard * _model.Terms[place].Ratios[part][policy.Codes[place]];
            average += hazard * MeanRatios[place][part];
        }

        return average > 0 ? own / average : 1;
    }

    private string NameOf(int place, ScoredPolicy policy)
    {
        if (place >= 0)
            return $"{_model.Terms[place].Name}={_model.Terms[place].Column.Label(policy.Codes[place])}";

        var month = _model.Sampler.Clock.EntryOn(policy.Policy.Inception).Cohort.Horizon;
        var hasAnniversaryAhead = _months < 12 && month % 12 + _months >= 12;
        return hasAnniversaryAhead
            ? $"anniversary {month / 12 + 1} is due"
            : $"policy year {month / 12 + 1}";
    }

    // The model knows the average level of its whole past, and the forecast today's.
    private double LevelThatGives(double share)
    {
        var target = share * Policies.Sum(policy => policy.Policy.Count);
        var level = 1.0;
        for (var step = 0; step < ScalingSteps; step++)
        {
            var ratio =
                target / Policies.Sum(policy => policy.Policy.Count * ChanceAt(level, policy));
            if (!double.IsFinite(ratio) || Math.Abs(ratio - 1) < 1e-6)
                break;
            level *= ratio;
        }

        return level;
    }
}
