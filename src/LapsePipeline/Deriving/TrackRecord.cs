using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The forecast for everyone at an earlier cut-off, and what followed.</summary>
internal sealed record ForecastBacktest(
    int MonthsBack,
    Estimate Expected,
    FollowedPolicies Followed,
    double? RateOfYearBefore
)
{
    private const int Months = Segment.MonthsBetweenBacktests;

    public required RivalForecasts? Rivals { get; init; }

    /// <summary>
    /// Those that a forecast at a later cut-off can learn from: their year was complete then.
    /// </summary>
    public static List<ForecastTrial> Trials(
        IEnumerable<ForecastBacktest?> backtests,
        SegmentFits later,
        LateLapses? late
    ) =>
        [
            .. from backtest in backtests.OfType<ForecastBacktest>()
            where !backtest.IsIncompleteAt(later)
            let trial = backtest.Trial(late is null ? 1 : backtest.CompletionBy(late))
            where trial is not null
            select trial,
        ];

    public bool IsIncompleteAt(SegmentFits later) =>
        MonthsBack - Months - later.Segment.MonthsBack < later.IncompleteMonths;

    /// <summary>Of the lapses that followed it, for those still to be reported.</summary>
    public double CompletionBy(LateLapses late) => late.Completion(MonthsBack - Months, Months);

    private ForecastTrial? Trial(double completion) =>
        Rivals is not null && Followed.Rate is { } rate
            ? new ForecastTrial(Rivals, rate * completion)
            : null;

    /// <summary>Null if there was too little history for a calendar.</summary>
    public static ForecastBacktest? Of(SegmentFits earlier)
    {
        if (earlier.Chosen is not { } chosen || earlier.CalendarOf(chosen) is null)
            return null;
        if (new Forecast(earlier, chosen).Totals(Months).FirstOrDefault() is not { } everyone)
            return null;

        var segment = earlier.Segment;
        var yearBefore = new CalendarCounts(segment.Months, segment.MonthsBack + Months);
        return new ForecastBacktest(
            segment.MonthsBack,
            everyone.ExpectedLapses,
            earlier.Everyone.ByCalendar().FollowedFor(Months),
            yearBefore.FollowedFor(Months).Rate
        )
        {
            Rivals = earlier.Rivals,
        };
    }
}

/// <summary>How the forecast would have done at earlier cut-offs.</summary>
internal static class TrackRecord
{
    private const int Months = Segment.MonthsBetweenBacktests;

    // A back-test is not judged while so large a share of its lapses is still to be reported.
    private const double MostStillToCome = 0.05;

    /// <summary>The earliest first.</summary>
    public static List<TrackRecordRow> Of(
        SegmentFits now,
        IEnumerable<ForecastBacktest?> backtests,
        LateLapses late
    )
    {
        TrackRecordRow RowOf(ForecastBacktest backtest) =>
            new()
            {
                Segment = now.Segment.Label,
                CutOff = now.Book.Plan.Clock.EndOf(backtest.MonthsBack).Iso(),
                Months = Months,
                Policies = backtest.Followed.Policies,
                ExpectedLapses = backtest.Expected,
                ActualLapses = backtest.Followed.Lapses,
                NaiveLapses = backtest.RateOfYearBefore * backtest.Followed.Policies,
                IsIncomplete =
                    backtest.IsIncompleteAt(now)
                    || backtest.CompletionBy(late) > 1 + MostStillToCome,
            };

        return
        [
            .. backtests
                .OfType<ForecastBacktest>()
                .OrderByDescending(backtest => backtest.MonthsBack)
                .Select(RowOf),
        ];
    }
}
