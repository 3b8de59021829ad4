using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>The chance that a policy in force at the start of a policy year lapses in it.</summary>
internal sealed record AssumptionRow : IResultRow
{
    public required string Segment { get; init; }
    public required string RiskGroup { get; init; }
    public required int PolicyYear { get; init; }
    public required Estimate LapseRate { get; init; }
    public required double Credibility { get; init; }
    public required double? ReferenceRate { get; init; }
    public required double? BlendedRate { get; init; }
    public required bool IsExtrapolated { get; init; }
    public required double LevelAdjustment { get; init; }

    // Runs of release 1.1.0 have none of the rest.
    public required double? Exposure { get; init; }

    public required double? Lapses { get; init; }

    public required double? RawRate { get; init; }

    public required RateSource? Source { get; init; }

    public required double? ModelRate { get; init; }

    public required double? SmoothedRate { get; init; }

    /// <summary>What the same settings would have given a year before the cut-off.</summary>
    public double? PreviousRate { get; init; }

    /// <summary>The rate that is exported and projected.</summary>
    public double FinalRate => BlendedRate ?? LapseRate.Value;

    public AssumptionRow ReplacedBy(Estimate rate, RateSource source) =>
        this with
        {
            LapseRate = rate,
            BlendedRate = BlendedRate is null ? null : rate.Value,
            Source = source,
        };
}

/// <summary>The last step that set a rate, apart from rounding.</summary>
internal enum RateSource
{
    Fitted,
    Blended,
    Ultimate,
    Overridden,
}
