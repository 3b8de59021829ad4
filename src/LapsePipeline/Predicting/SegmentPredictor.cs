using LapsePipeline.Fitting;
using LapsePipeline.Results;
using LapsePipeline.Survival;

namespace LapsePipeline.Predicting;

/// <summary>Predicts with one stored model of one segment.</summary>
internal sealed class SegmentPredictor(StoredModel model, SegmentOutlook outlook)
{
    private readonly Dictionary<string, string> _groups = model.Groups.ToDictionary(
        group => group,
        StringComparer.OrdinalIgnoreCase
    );

    public StoredModel Model { get; } = model;

    public SegmentOutlook Outlook { get; } = outlook;

    public bool HasGroup(string label) => _groups.ContainsKey(label);

    /// <summary>
    /// A group's own figures, as the tables have them. Without any, it gets the reason.
    /// </summary>
    public Prediction OfGroup(string label, MonthsAhead ahead)
    {
        var group = _groups[label];
        return Read(Model.CurveOf(group), group, ahead);
    }

    /// <summary>
    /// Any policy's figures. One whose group has none takes those that forecast it.
    /// </summary>
    public Prediction OfPolicy(string label, MonthsAhead ahead)
    {
        var group = _groups.GetValueOrDefault(label);
        var own = group is null ? null : Model.CurveOf(group);
        if (own is { IsKnown: true })
            return OfGroup(label, ahead);

        var (standIn, basis) = Model.StandInFor(group ?? label);
        var cause = own?.Reason ?? "The model has no such group.";
        var scaling = basis == CurveSource.NoLapses ? ", scaled down as in the forecast" : "";
        return Read(standIn, group ?? label, ahead) with
        {
            LapseIndex = null,
            RiskScore = null,
            Note = $"{cause} The segment's overall curve was used{scaling}.",
        };
    }

    private static string? WhatIsMissing(Evaluator curve, Estimate? chance, Estimate? median)
    {
        if (chance is null)
            return "This lies beyond the months that the model covers.";
        if (curve.HalfNeverLapse(median))
            return "By this law, half of such policies never lapse.";

        return median?.Value > Limits.LongestLifetime
            ? "Most such policies would outlast any lifetime, so their median means nothing."
            : null;
    }

    private Prediction Read(Evaluator curve, string group, MonthsAhead ahead)
    {
        var end = ahead.From + ahead.Months;
        var chance = curve.LapseProbability(ahead.From, ahead.To);
        var median = curve.MedianRemaining(ahead.From);
        return new Prediction
        {
            Key = Model.Key,
            RiskGroup = group,
            DurationMonths = ahead.From,
            Months = ahead.Months,
            LapseProbability = chance,
            RemainingMedian = median,
            LapseIndex = curve.Index(end),
            RiskScore = curve.RiskScore(end),
            IsExtrapolated = curve.IsBeyondData(end) == true,
            Note = curve.Reason ?? WhatIsMissing(curve, chance, median),
        };
    }
}
