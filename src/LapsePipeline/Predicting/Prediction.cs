using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Predicting;

/// <summary>What lies ahead of a policy that is in force at its duration.</summary>
internal sealed record Prediction
{
    public required ModelKey Key { get; init; }
    public required string RiskGroup { get; init; }
    public required double DurationMonths { get; init; }

    /// <summary>
    /// How far ahead. The index and risk score are those at the end of that time.
    /// </summary>
    public required int Months { get; init; }
    public required Estimate? LapseProbability { get; init; }
    public required Estimate? RemainingMedian { get; init; }
    public required Estimate? LapseIndex { get; init; }
    public required Estimate? RiskScore { get; init; }
    public required bool IsExtrapolated { get; init; }
    public required string? Note { get; init; }

    /// <summary>
    /// In force on the basis, within the years of the projection, and with other exits.
    /// </summary>
    public double? ExpectedYears { get; init; }

    /// <summary>Of its amount at each year's end that it reaches.</summary>
    public double? PresentValue { get; init; }
}
