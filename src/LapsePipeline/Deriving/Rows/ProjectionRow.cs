namespace LapsePipeline.Deriving.Rows;

/// <summary>One year of the run-off of the policies that were in force at the cut-off.</summary>
internal sealed record ProjectionRow : IResultRow
{
    public required string Segment { get; init; }

    public required string Scenario { get; init; }

    public required string RiskGroup { get; init; }

    /// <summary>1 is the twelve months after the cut-off.</summary>
    public required int Year { get; init; }

    /// <summary>At the end of the year.</summary>
    public required double InForce { get; init; }

    public required double Lapses { get; init; }

    public required double OtherExits { get; init; }

    public required double? AmountInForce { get; init; }

    /// <summary>Of that amount, at the cut-off.</summary>
    public required double? PresentValue { get; init; }

    public double InForceAtStart => InForce + Lapses + OtherExits;
}
