using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>A recent month's lapses: those reported so far, and those expected in the end.</summary>
internal sealed record LateLapseRow : IResultRow
{
    public required string Segment { get; init; }

    public required string Month { get; init; }

    public required long ReportedLapses { get; init; }

    public required double ShareReported { get; init; }

    public required Estimate ExpectedLapses { get; init; }

    public double StillToCome() => ExpectedLapses.Value - ReportedLapses;
}
