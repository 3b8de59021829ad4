using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>The lapses expected of a risk group within one coming month.</summary>
internal sealed record ForecastRow : IResultRow
{
    public required ModelKey Key { get; init; }
    public required string RiskGroup { get; init; }
    public required int MonthsAhead { get; init; }
    public required long Policies { get; init; }
    public required Estimate ExpectedLapses { get; init; }
    public required double? ExpectedAmount { get; init; }
    public required CurveSource Basis { get; init; }
}
