using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>What had really become of a risk group by the end of a policy month.</summary>
internal sealed record IncidenceRow : IResultRow
{
    public required string Segment { get; init; }
    public required string RiskGroup { get; init; }
    public required int Month { get; init; }
    public required double InForce { get; init; }
    public required Estimate Lapsed { get; init; }
    public required Estimate OtherExits { get; init; }
    public required Estimate RestrictedMeanMonths { get; init; }
}
