using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The forecast for everyone at an earlier cut-off, and what followed.</summary>
internal sealed record Replay(
    int MonthsBack,
    Estimate Expected,
    FollowedPolicies Followed,
    double? RateOfYearBefore
)
{
    private const int Months = Segment.MonthsBetweenReplays;

    /// <summary>Null if there was too little history for a calendar.</summary>
    public static Replay? Of(SegmentFits earlier)
    {
        if (earlier.Chosen is not { } chosen || earlier.CalendarOf(chosen) is null)
            return null;
        if (new Forecast(earlier, chosen).Totals(Months).FirstOrDefault() is not { } everyone)
            return null;

        var segment = earlier.Segment;
        var yearBefore = new CalendarCounts(segment.Months, segment.MonthsBack + Months);
        return new Replay(
            segment.MonthsBack,
            everyone.ExpectedLapses,
            earlier.Everyone.ByCalendar().FollowedFor(Months),
            yearBefore.FollowedFor(Months).Rate
        );
    }
}

/// <summary>How the forecast would have done at earlier cut-offs.</summary>
internal static class TrackRecord
{
    private const int Months = Segment.MonthsBetweenReplays;

    /// <summary>The earliest first.</summary>
    public static List<TrackRecordRow> Of(SegmentFits now, IEnumerable<Replay?> replays)
    {
        var calendar = now.Chosen is null ? null : now.CalendarOf(now.Chosen);
        var incompleteMonths = calendar?.Model.IncompleteMonths ?? 0;
        TrackRecordRow RowOf(Replay replay) =>
            new()
            {
                Segment = now.Segment.Label,
                CutOff = now.Book.Plan.Clock.EndOf(replay.MonthsBack).Iso(),
                Months = Months,
                Policies = replay.Followed.Policies,
                ExpectedLapses = replay.Expected,
                ActualLapses = replay.Followed.Lapses,
                NaiveLapses = replay.RateOfYearBefore * replay.Followed.Policies,
                IsIncomplete = replay.MonthsBack - Months < incompleteMonths,
            };

        return
        [
            .. replays
                .OfType<Replay>()
                .OrderByDescending(replay => replay.MonthsBack)
                .Select(RowOf),
        ];
    }
}
