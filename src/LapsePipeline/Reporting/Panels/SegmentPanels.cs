using LapsePipeline.Reporting.Views;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The panels that each segment gets.</summary>
internal static class SegmentPanels
{
    // In the order of the page. One that has nothing to show gives null.
    private static readonly Func<ReportedSegment, Panel?>[] ForManagers =
    [
        RateChangePanel.Build,
        AssumptionsPanel.Build,
        BasisRecordPanel.Build,
        ProjectionPanel.Build,
        PersistencyPanel.Build,
        ActualAgainstExpectedPanel.Build,
    ];

    private static readonly Func<ReportedSegment, Panel?>[] ForActuaries =
    [
        HistogramPanel.Build,
        MonthlyRatesPanel.Build,
        SurvivalAndHazardPanel.Build,
        IncidencePanel.Build,
        IndicesPanel.Build,
        MediansPanel.Build,
        HeatMapPanel.Build,
        ModelComparisonPanel.Build,
        CalendarPanel.Build,
        LateLapsesPanel.Build,
        ForecastPanel.Build,
        TrackRecordPanel.Build,
        DriftPanel.Build,
    ];

    public static List<Panel> Leading(ReportedSegment segment) => Build(ForManagers, segment);

    public static List<Panel> Detailed(ReportedSegment segment) => Build(ForActuaries, segment);

    private static List<Panel> Build(
        Func<ReportedSegment, Panel?>[] builders,
        ReportedSegment segment
    ) => [.. builders.Select(build => build(segment)).OfType<Panel>()];
}
