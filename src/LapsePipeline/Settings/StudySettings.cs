using LapsePipeline.Survival;

namespace LapsePipeline.Settings;

internal sealed record StudySettings
{
    public DateOnly? CutOff { get; set; }

    public int ReportingLagMonths { get; set; }

    /// <summary>The default cut-off lies at least so many months before the end of the data.</summary>
    public int LeaveOutLastMonths { get; set; }

    public DurationRule DurationRule { get; set; }

    public int[]? Boundaries { get; set; }

    public int? IntervalMonths { get; set; }

    public DateOnly? ObservationStart { get; set; }

    public OtherExitExposure OtherExitExposure { get; set; }

    public string[]? SegmentBy { get; set; }

    public FactorSettings[]? Factors { get; set; }

    public string[]? Distributions { get; set; }

    public ModelSettings[]? Models { get; set; }

    public Estimator Estimator { get; set; }

    public int[]? Months { get; set; }

    public double[]? Percentiles { get; set; }

    public int[]? PersistencyMonths { get; set; }

    public int? AssumptionYears { get; set; }

    public string? ReferenceTable { get; set; }

    public BasisSettings? Basis { get; set; }

    public ProjectionSettings? Projection { get; set; }

    public ScenarioSettings[]? Scenarios { get; set; }

    public SeriesSettings[]? Series { get; set; }

    public string[]? Graduations { get; set; }

    public GraduationMethod GraduationMethod { get; set; }

    public double? GraduationPivot { get; set; }

    public ForecastSettings Forecast { get; set; } = new();

    public double MaterialChange { get; set; } = 0.1;

    /// <summary>Groups with fewer policies get no amounts or exposure.</summary>
    public int? SmallestGroup { get; set; }

    public Detail Detail { get; set; }

    /// <summary>A study that would store more is refused before it is fitted.</summary>
    public long? RowLimit { get; set; }
}

internal sealed record ForecastSettings
{
    public int Months { get; set; } = 12;

    public string? Model { get; set; }

    public string? Distribution { get; set; }
}

/// <summary>How much of an interval a life table gives to another exit within it.</summary>
internal enum OtherExitExposure
{
    Half,
    Exact,
}

internal enum Detail
{
    Full,
    Summary,
}

internal enum DurationRule
{
    PolicyMonths,
    AnniversaryEndsMonth,
    CalendarMonths,
}
