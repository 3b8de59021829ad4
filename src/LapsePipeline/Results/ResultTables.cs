using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Results;

/// <summary>A table of results.db, and the record that is one of its rows.</summary>
/// <param name="IsPacked">Whether it is large, and so is a view over packed rows.</param>
internal sealed record ResultTable(string Name, Type RowType, bool IsPacked = false)
{
    public RowMap Map => RowMap.For(RowType);
}

/// <summary>Every table that is keyed by run. Its columns are in sql/results.</summary>
internal static class ResultTables
{
    /// <summary>In order of name.</summary>
    public static IReadOnlyList<ResultTable> All { get; } =
    [
        new("assumptions", typeof(AssumptionRow), IsPacked: true),
        new("basis_record", typeof(BasisRecordRow)),
        new("calendar_effects", typeof(CalendarEffectRow), IsPacked: true),
        new("coefficients", typeof(CoefficientRow)),
        new("drift", typeof(DriftRow)),
        new("experience", typeof(ExperienceRow), IsPacked: true),
        new("experience_cells", typeof(ExperienceCellRow), IsPacked: true),
        new("fitted_rates", typeof(FittedRateRow), IsPacked: true),
        new("forecast_scenarios", typeof(ScenarioForecastRow)),
        new("forecast_totals", typeof(ForecastTotalRow)),
        new("forecasts", typeof(ForecastRow)),
        new("graduated_rates", typeof(GraduatedRateRow)),
        new("graduation_parameters", typeof(GraduationParameterRow)),
        new("graduations", typeof(GraduationRow)),
        new("grouped_counts", typeof(GroupedCountRow), IsPacked: true),
        new("incidence", typeof(IncidenceRow), IsPacked: true),
        new("indices", typeof(IndexRow), IsPacked: true),
        new("late_lapses", typeof(LateLapseRow)),
        new("life_table", typeof(LifeRow), IsPacked: true),
        new("lifetimes", typeof(LifetimeRow)),
        new("logit_indices", typeof(LogitIndexRow), IsPacked: true),
        new("model_snapshots", typeof(SnapshotRow), IsPacked: true),
        new("models", typeof(ModelRow)),
        new("monthly_counts", typeof(MonthlyCountRow), IsPacked: true),
        new("observed_lifetimes", typeof(ObservedLifetimeRow)),
        new("percentiles", typeof(PercentileRow), IsPacked: true),
        new("persistency", typeof(PersistencyRow), IsPacked: true),
        new("projections", typeof(ProjectionRow), IsPacked: true),
        new("rate_changes", typeof(RateChangeRow)),
        new("remaining_lifetimes", typeof(RemainingLifetimeRow), IsPacked: true),
        new("risk_groups", typeof(RiskGroupRow)),
        new("run_policies", typeof(PolicyCountRow)),
        new("run_warnings", typeof(WarningRow)),
        new("series_effects", typeof(SeriesEffectRow)),
        new("tests", typeof(TestRow)),
        new("track_record", typeof(TrackRecordRow)),
    ];

    private static readonly Dictionary<Type, ResultTable> ByRowType = All.ToDictionary(table =>
        table.RowType
    );

    /// <summary>Those that are for people and their tools to read.</summary>
    public static IEnumerable<ResultTable> OfFigures =>
        All.Where(table => table.RowType != typeof(SnapshotRow));

    public static ResultTable Of(Type rowType) => ByRowType[rowType];
}
