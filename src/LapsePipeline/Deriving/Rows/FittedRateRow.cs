using LapsePipeline.Fitting;

namespace LapsePipeline.Deriving.Rows;

/// <summary>An interval's observed rate beside the model's.</summary>
internal sealed record FittedRateRow : IRowOfFit
{
    public required ModelKey Key { get; init; }
    public required string RiskGroup { get; init; }
    public required int FromMonth { get; init; }
    public required int ToMonth { get; init; }
    public required long AtRisk { get; init; }
    public required long Lapses { get; init; }
    public required double ObservedRate { get; init; }
    public required double? FittedRate { get; init; }
    public required double? ExpectedLapses { get; init; }
}
