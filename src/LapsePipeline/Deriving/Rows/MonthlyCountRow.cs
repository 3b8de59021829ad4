using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>One policy month of a risk group, pooled over entry months.</summary>
internal sealed record MonthlyCountRow : IResultRow
{
    public required string Segment { get; init; }
    public required string RiskGroup { get; init; }
    public required int FromMonth { get; init; }
    public required long AtRisk { get; init; }
    public required long Lapses { get; init; }
    public required long OtherExits { get; init; }
    public required double? Exposed { get; init; }

    public LifeTableRow AsLifeTableRow() =>
        new(FromMonth, FromMonth + 1, AtRisk, Lapses, OtherExits)
        {
            OtherExitExposure = Exposed - (AtRisk - OtherExits),
        };
}
