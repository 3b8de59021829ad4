using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

internal enum ExposureConvention
{
    PolicyYear,
    CalendarYear,
    CompletePolicyYear,
}

/// <summary>A year's lapses against its exposure, and against what was expected.</summary>
internal sealed record ExperienceRow : IResultRow
{
    public required string Segment { get; init; }
    public required string RiskGroup { get; init; }
    public required ExposureConvention Basis { get; init; }
    public required int Year { get; init; }
    public required Measure Measure { get; init; }
    public required double Exposure { get; init; }
    public required double Lapses { get; init; }
    public required Estimate LapseRate { get; init; }
    public required double Credibility { get; init; }
    public required double? ExpectedModel { get; init; }
    public required Estimate? AeModel { get; init; }
    public required double? ExpectedReference { get; init; }
    public required Estimate? AeReference { get; init; }
}
