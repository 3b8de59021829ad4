using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>The chance that a policy in force at the start of a policy year lapses in it.</summary>
internal sealed record AssumptionRow : IResultRow
{
    public required string Segment { get; init; }
    public required string RiskGroup { get; init; }
    public required int PolicyYear { get; init; }
    public required Estimate LapseRate { get; init; }
    public required double Credibility { get; init; }
    public required double? ReferenceRate { get; init; }
    public required double? BlendedRate { get; init; }
    public required bool IsExtrapolated { get; init; }
    public required double LevelAdjustment { get; init; }
}
