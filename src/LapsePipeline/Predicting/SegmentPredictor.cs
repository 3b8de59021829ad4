using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Results;
using LapsePipeline.Survival;

namespace LapsePipeline.Predicting;

/// <summary>Predicts with one stored model of one segment.</summary>
internal sealed class SegmentPredictor
{
    private const string NoMedian = "By this law, half of such policies never lapse.";

    private readonly Dictionary<string, string> _groups;
    private readonly Lazy<SurvivalCurve> _overall;
    private readonly int _lastMonth;
    private readonly LifetimeDistribution _distribution;

    public SegmentPredictor(StoredModels stored, ModelRow row)
    {
        Model = stored.Restore(row);
        _groups = Model.Groups.ToDictionary(group => group, StringComparer.OrdinalIgnoreCase);
        _distribution = stored.Plan.Distribution(row.Key.Distribution);
        _overall = new(() => stored.Overall(row.Key.Segment, _distribution));
        _lastMonth = stored.LastMonthOf(row.Key);
    }

    public StoredModel Model { get; }

    public bool HasGroup(string label) => _groups.ContainsKey(label);

    /// <summary>
    /// As in the forecast, a group that the model has never seen takes the segment's overall curve.
    /// One that it has seen and cannot estimate gets the reason.
    /// </summary>
    public Prediction Predict(string label, double duration, int months)
    {
        var group = _groups.GetValueOrDefault(label);
        var own = group is null ? null : Model.CurveOf(group);
        var wasSeen = own?.IsKnown == true || (group is not null && Model.HasPolicies(group));
        var curve = wasSeen && own is not null ? own : _overall.Value;

        var end = duration + months;
        var chance = curve.LapseProbability(duration, end);
        var median = curve.MedianRemaining(duration);
        var isNever = CuredShare.HalfNeverLapse(_distribution, curve, median);
        return new Prediction
        {
            Key = Model.Key,
            RiskGroup = group ?? label,
            DurationMonths = duration,
            Months = months,
            LapseProbability = chance,
            RemainingMedian = median,
            LapseIndex = own?.Index(end),
            RiskScore = own?.RiskScore(end),
            IsExtrapolated = end > _lastMonth,
            Note = Note(own?.Reason, wasSeen, chance) ?? (isNever ? NoMedian : null),
        };
    }

    private static string? Note(string? reason, bool wasSeen, Estimate? chance)
    {
        if (!wasSeen)
        {
            var cause = reason ?? "The model has no such group.";
            return $"{cause} The segment's overall curve was used.";
        }

        if (reason is null && chance is null)
            return "This lies beyond the months that the model covers.";
        return reason;
    }
}
