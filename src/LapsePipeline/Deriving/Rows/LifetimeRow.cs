using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>How long a risk group lasts under a model.</summary>
internal sealed record LifetimeRow : IRowOfFit
{
    public required ModelKey Key { get; init; }
    public required string RiskGroup { get; init; }
    public required long Policies { get; init; }
    public required long Lapses { get; init; }
    public required double? LnLambda { get; init; }
    public required double? Alpha { get; init; }
    public required Estimate? MedianMonths { get; init; }
    public required double? MeanMonths { get; init; }
    public required bool? IsExtrapolated { get; init; }
    public required string? Reason { get; init; }
    public required bool? IsContradicted { get; init; }
}
