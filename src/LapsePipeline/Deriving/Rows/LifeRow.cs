using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>One interval of a risk group, pooled over entry months.</summary>
internal sealed record LifeRow : IResultRow
{
    public required string Segment { get; init; }
    public required string RiskGroup { get; init; }
    public required int FromMonth { get; init; }
    public required int ToMonth { get; init; }
    public required long AtRisk { get; init; }
    public required long Lapses { get; init; }
    public required long OtherExits { get; init; }

    /// <summary>Null if nobody was exposed.</summary>
    public required Estimate? LapseRate { get; init; }
    public required Estimate? Survival { get; init; }
    public required double? LapseShare { get; init; }

    /// <summary>Null in a run of release 1.0.</summary>
    public required double? Exposed { get; init; }

    public LifeTableRow AsLifeTableRow() =>
        new(FromMonth, ToMonth, AtRisk, Lapses, OtherExits)
        {
            OtherExitExposure = Exposed - (AtRisk - OtherExits),
        };
}
