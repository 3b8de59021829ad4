using LapsePipeline.Survival;

namespace LapsePipeline.Reporting;

/// <summary>
/// A risk group's headline figures. The members, in this order, are also the keys of a group in
/// the JSON summary.
/// </summary>
internal sealed record GroupSummary(
    string RiskGroup,
    long Policies,
    long Lapses,
    Estimate? MedianMonths,
    bool? IsExtrapolated,
    Estimate? LapseIndex,
    Estimate? RiskScore,
    string? Reason,
    bool? IsContradicted,
    int? RangeModels,
    double? RangeLowest,
    double? RangeHighest
)
{
    /// <summary>Whether half never lapse, by the model.</summary>
    public bool IsNever() => MedianMonths is null && IsExtrapolated == true;

    /// <summary>With its limits, or "never".</summary>
    public string Median(string format) =>
        IsNever() ? "never" : Figures.WithLimits(MedianMonths, format);

    /// <summary>Null unless the median lies beyond the data.</summary>
    public MedianRange? Range() =>
        RangeModels is { } models ? new(models, RangeLowest, RangeHighest) : null;
}
