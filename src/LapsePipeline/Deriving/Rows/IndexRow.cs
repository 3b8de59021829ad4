using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>A risk group's curve at one month, by itself and against the baseline.</summary>
internal sealed record IndexRow : IRowOfFit
{
    public required ModelKey Key { get; init; }
    public required string RiskGroup { get; init; }
    public required int Month { get; init; }
    public required Estimate? Survival { get; init; }
    public required Estimate? Hazard { get; init; }
    public required double? Odds { get; init; }
    public required Estimate? LapseIndex { get; init; }
    public required Estimate? RiskScore { get; init; }
    public required Estimate? TimeRatio { get; init; }
    public required bool IsExtrapolated { get; init; }
}
