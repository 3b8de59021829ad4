using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>The time by which some share of a risk group has lapsed.</summary>
internal sealed record PercentileRow : IRowOfFit
{
    public required ModelKey Key { get; init; }
    public required string RiskGroup { get; init; }
    public required double Percentile { get; init; }
    public required Estimate? Months { get; init; }
    public required bool? IsExtrapolated { get; init; }
}
