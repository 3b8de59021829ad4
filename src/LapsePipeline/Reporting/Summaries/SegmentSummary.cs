using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Reporting.Summaries;

/// <summary>A segment's headline figures, under one of its models.</summary>
internal sealed record SegmentSummary
{
    public required string Segment { get; init; }

    /// <summary>Of all its policies. A model's baseline is no stand-in for that.</summary>
    public required BookLifetime Lifetime { get; init; }

    /// <summary>Every model that was tried, fitted or not.</summary>
    public required IReadOnlyList<ModelRow> Models { get; init; }

    /// <summary>The most that any model saw: each leaves out those that lack its factors.</summary>
    public long Policies => Models.Max(model => model.Policies);

    /// <summary>
    /// The model shown: the chosen one, unless another was asked for. Null if none was fitted.
    /// </summary>
    public ModelRow? Model { get; init; }

    /// <summary>The month at which the index and risk score are read: the nearest to 12.</summary>
    public int? IndexMonth { get; init; }

    /// <summary>The baseline comes first.</summary>
    public IReadOnlyList<GroupSummary> Groups { get; init; } = [];

    /// <summary>Under Study.Detail: Summary, most fits have no indices.</summary>
    public bool HasMediansOnly { get; init; }

    /// <summary>For everyone in force, to the last month of the forecast.</summary>
    public ForecastTotalRow? Forecast { get; init; }

    /// <summary>The same for twelve months, or for as many as are forecast.</summary>
    public ForecastTotalRow? NextYear { get; init; }

    public IReadOnlyList<RateChangeRow> RateChanges { get; init; } = [];

    /// <summary>The last month first.</summary>
    public IReadOnlyList<LateLapseRow> LateLapses { get; init; } = [];

    public IReadOnlyList<SeriesEffectRow> SeriesEffects { get; init; } = [];

    /// <summary>Each scenario's, to the last month of the forecast.</summary>
    public IReadOnlyList<ScenarioForecastRow> ScenarioForecasts { get; init; } = [];

    /// <summary>The earliest cut-off first, and then the reference table.</summary>
    public IReadOnlyList<BasisRecordRow> BasisRecord { get; init; } = [];

    /// <summary>
    /// The latest months against the reference table or, without one, against last year's basis.
    /// </summary>
    public BasisRecordRow? Unseen { get; init; }

    /// <summary>Of that forecast at earlier cut-offs, the earliest first.</summary>
    public IReadOnlyList<TrackRecordRow> TrackRecord { get; init; } = [];

    /// <summary>Then the baseline is a policy whose value of the factor is 0.</summary>
    public bool HasTrend { get; init; }
}
