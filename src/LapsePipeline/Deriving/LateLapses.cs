using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>
/// A segment's recent months, completed for the lapses that are still to be reported.
/// </summary>
internal sealed class LateLapses
{
    private const int Year = 12;

    // Of one month's lapses about the year's average, where no calendar model says more.
    private const double SpreadOfMonth = 0.2;

    private readonly long[] _reported;

    public LateLapses(SegmentFits segment)
    {
        _reported = new long[2 * Year];
        if (segment.Reporting is not { } reporting)
            return;

        foreach (var exits in Cohort.In(segment.Segment.Months).SelectMany(cohort => cohort.Exits))
        {
            if (
                exits.AreLapses
                && !exits.Kind.IsBeforeObservation
                && exits.Period < _reported.Length
            )
                _reported[exits.Period] += exits.Count;
        }

        var calendar = segment.Chosen is { } chosen ? segment.CalendarOf(chosen)?.Model : null;
        var months = Math.Min(reporting.Delays.Length, segment.MonthsOfHistory);
        var average = AverageMonth(reporting, Math.Min(Year, segment.MonthsOfHistory));

        LateLapseRow RowOf(int period) =>
            new()
            {
                Segment = segment.Segment.Label,
                Month = segment.Book.Plan.Clock.MonthOf(period).Iso(),
                ReportedLapses = _reported[period],
                ShareReported = reporting.Shares[period],
                ExpectedLapses = reporting.Delay.Complete(
                    reporting.Delays[period],
                    _reported[period],
                    calendar?.ExpectedIn(period) ?? average
                ),
            };

        var incomplete = Array.FindLastIndex(reporting.Shares, share => share != 1) + 1;
        Rows = [.. Enumerable.Range(0, Math.Min(months, incomplete)).Select(RowOf)];
    }

    /// <summary>The last month first. There are none if all seems to have been reported.</summary>
    public List<LateLapseRow> Rows { get; } = [];

    /// <summary>What the lapses reported of some months must be multiplied by.</summary>
    /// <param name="newest">The last of them, counted back from the cut-off.</param>
    public double Completion(int newest, int months)
    {
        var reported = _reported.Skip(newest).Take(months).Sum();
        var toCome = Rows.Skip(newest).Take(months).Sum(month => month.StillToCome());
        return reported > 0 ? 1 + toCome / reported : 1;
    }

    public IEnumerable<Warning> Warnings(double materialChange)
    {
        var added = Completion(newest: 0, Year) - 1;
        if (added <= materialChange)
            yield break;

        yield return new Warning(
            "late_lapses",
            $"The last twelve months should gain another {added:0%} of lapses, which are "
                + "reported late. "
                + "The first screen and the forecast allow for them, but the rates of the "
                + "basis do not. "
                + "To set those on settled months, use Study.LeaveOutLastMonths."
        );
    }

    private ExpectedLapses AverageMonth(RecentReporting reporting, int months)
    {
        var reported = _reported.Take(months).Sum() + 0.5;
        var monthsReported = reporting
            .Shares.Concat(Enumerable.Repeat(1.0, months))
            .Take(months)
            .Sum();
        return new ExpectedLapses(
            reported / monthsReported,
            double.Hypot(SpreadOfMonth, 1 / Math.Sqrt(reported))
        );
    }
}
