namespace LapsePipeline.Deriving.Rows;

/// <summary>A row of the fact table. No policy's day is in two of them.</summary>
internal sealed record ExperienceCellRow : IResultRow
{
    public required string Segment { get; init; }

    public required string RiskGroup { get; init; }

    public required int PolicyYear { get; init; }

    public required int CalendarYear { get; init; }

    public required bool IsCompleteYear { get; init; }

    public required double Exposure { get; init; }

    public required long Lapses { get; init; }

    public required long OtherExits { get; init; }

    /// <summary>At the final rates of the run's own basis.</summary>
    public required double? ExpectedLapses { get; init; }

    public required double? ExpectedReference { get; init; }

    public required double? ExposureAmount { get; init; }

    public required double? LapsesAmount { get; init; }

    public required double? OtherExitsAmount { get; init; }

    public required double? ExpectedLapsesAmount { get; init; }

    public required double? ExpectedReferenceAmount { get; init; }

    /// <summary>The limits of a rate by amount need it.</summary>
    public required double? ExposureAmountSquared { get; init; }
}
