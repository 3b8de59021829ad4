namespace LapsePipeline.Deriving.Rows;

/// <summary>One interval of one entry month of one combination of levels.</summary>
internal sealed record GroupedCountRow : IResultRow
{
    public required string Segment { get; init; }
    public required string EntryMonth { get; init; }
    public required string RiskGroup { get; init; }
    public required int FromMonth { get; init; }
    public required int ToMonth { get; init; }
    public required long AtRisk { get; init; }
    public required long Lapses { get; init; }
    public required long OtherExits { get; init; }

    /// <summary>Null in a run of release 1.0.</summary>
    public required double? Exposed { get; init; }
}
