using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>What an actuary should know before using a segment's forecast.</summary>
internal static class ForecastWarnings
{
    private const int FirstRenewal = 12;

    public static IEnumerable<Warning> Of(SegmentFits segment, IReadOnlyList<TrackRecordRow> record)
    {
        if (segment.Chosen is not { } chosen)
        {
            yield return new Warning(
                "no_forecast",
                "No model that may forecast was fitted, so there is no forecast."
            );
            yield break;
        }

        // What a thin segment borrows is warned of once, for the whole book.
        var calendar = segment.CalendarOf(chosen);
        if (calendar is null)
            yield return NoCalendar();
        else if (calendar is { IsBorrowed: false, Model.IncompleteMonths: > 0 })
            yield return IncompleteMonths(segment.Book.Plan.Clock, calendar.Model.IncompleteMonths);

        if (segment.Everyone.Monthly.Rows is [.., { To: <= FirstRenewal }] && !segment.IsThin)
            yield return NoRenewalSeen();

        var judged = record.Where(row => !row.IsIncomplete).ToList();
        var failures = judged.Count(row => !row.LimitsHeld());
        if (failures > 1 && 2 * failures > judged.Count)
            yield return PoorTrackRecord(failures, judged.Count);
    }

    private static Warning NoCalendar() =>
        new(
            "no_calendar",
            "There is too little history, or there are too few recent lapses, to tell calendar "
                + "months from durations. The forecast follows the curve alone, and its limits do "
                + "not allow for the level of lapses to move."
        );

    private static Warning NoRenewalSeen() =>
        new(
            "no_renewal_seen",
            "No policy has been observed past its first anniversary. If lapses bunch at renewal, "
                + "as they often do, the forecast is far too low and the medians too long."
        );

    private static Warning IncompleteMonths(DurationClock clock, int months)
    {
        var lastComplete = clock.EndOf(months).Iso();
        return new Warning(
            "incomplete_months",
            $"After {lastComplete} lapses fall to under half of their earlier level, as they do "
                + "when exits have not all been reported. The forecast takes its level from before "
                + $"then. Rates and medians include those {months} month(s), so if the data is "
                + $"incomplete, use --cut-off {lastComplete}. If the fall is real, the forecast is "
                + "too high."
        );
    }

    private static Warning PoorTrackRecord(int failures, int backtests) =>
        new(
            "poor_track_record",
            $"Back-tested at {backtests} earlier cut-offs, the forecast's 95% limits failed {failures} "
                + "times. Lapses here move in ways that their past does not foretell, "
                + "so allow more "
                + "than the limits say. The table track_record has the figures."
        );
}
