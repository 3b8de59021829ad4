using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>How much longer a policy lasts, if it is in force at one month.</summary>
internal sealed record RemainingLifetimeRow : IRowOfFit
{
    public required ModelKey Key { get; init; }
    public required string RiskGroup { get; init; }
    public required int Month { get; init; }
    public required double? MeanMonths { get; init; }
    public required Estimate? MedianMonths { get; init; }
    public required bool? IsExtrapolated { get; init; }
}
