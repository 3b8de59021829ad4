using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>A way of setting a basis.</summary>
internal enum BasisMethod
{
    ThisBasis,
    AllYears,
    LastThreeYears,
    LastYear,
    HalfLifeOneYear,

    /// <summary>
    /// The raw rates of the complete policy years that ended in the last three years.
    /// </summary>
    Practice,

    /// <summary>Study.ReferenceTable, as it stands.</summary>
    Reference,
}

/// <summary>How a basis that was set at an earlier cut-off did in the months after it.</summary>
internal sealed record BasisRecordRow : IResultRow
{
    public required string Segment { get; init; }

    public required string CutOff { get; init; }

    public required BasisMethod Method { get; init; }

    public required Measure Measure { get; init; }

    public required int Months { get; init; }

    public required double ActualLapses { get; init; }

    public required double ExpectedLapses { get; init; }

    public required Estimate? Ae { get; init; }

    /// <summary>
    /// The gaps between actual and expected in each policy year, over all actual lapses.
    /// </summary>
    public required double? Error { get; init; }

    /// <summary>
    /// With the lapses that are still to be reported. The error stays that of those reported.
    /// </summary>
    public BasisRecordRow Completed(double multiple) =>
        this with
        {
            ActualLapses = ActualLapses * multiple,
            Ae = Ae is { } ratio
                ? new Estimate(
                    ratio.Value * multiple,
                    ratio.Lower * multiple,
                    ratio.Upper * multiple
                )
                : null,
        };
}
