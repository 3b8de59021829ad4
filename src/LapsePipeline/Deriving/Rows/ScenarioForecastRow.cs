using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>
/// Everyone's lapses from the cut-off to the end of a month, under one of the study's scenarios.
/// </summary>
internal sealed record ScenarioForecastRow : IResultRow
{
    public required string Segment { get; init; }

    public required string Scenario { get; init; }

    public required int MonthsAhead { get; init; }

    public required Estimate ExpectedLapses { get; init; }
}
