using LapsePipeline.Survival;

namespace LapsePipeline.Reporting.Summaries;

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

    /// <summary>With its limits, or in words.</summary>
    public string Median(string format) =>
        IsNever() ? "never" : Figures.Median(MedianMonths, format);

    /// <summary>Whether there is a median that is worth quoting or drawing.</summary>
    public bool HasUsableMedian() =>
        MedianMonths is not null && Figures.InWords(MedianMonths) is null;

    public bool HasUsableIndex() => LapseIndex is not null && !Figures.IsTooUncertain(LapseIndex);

    /// <summary>Null unless the median lies beyond the data, and within a lifetime.</summary>
    public MedianRange? Range() =>
        RangeModels is { } models && !(MedianMonths?.Value > Limits.LongestLifetime)
            ? new(models, RangeLowest, RangeHighest)
            : null;
}
