using System.Collections.Concurrent;
using LapsePipeline.Store.Loads;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>A cut-off, and the day whose knowledge a study at that cut-off may use.</summary>
internal sealed record Viewpoint(int CutOff, int KnownBy)
{
    public bool Misses(int exit, int known) => exit <= CutOff && known > KnownBy;

    /// <summary>
    /// A policy whose lapse it missed was in force to its mind, and had no lapse still to come.
    /// </summary>
    public Policy Unaware(in Policy policy) =>
        policy with
        {
            Status = PolicyStatus.OtherExit,
            Exit = CutOff + 1,
        };
}

/// <summary>How much of each of the last periods had been reported, as seen from one cut-off.</summary>
/// <param name="Delays">For the last period and those before it: the months since it ended.</param>
internal sealed record RecentReporting(ReportingDelay Delay, int[] Delays)
{
    public double[] Shares { get; } = Array.ConvertAll(Delays, Delay.Share);
}

/// <summary>What a book's own history says of how late its lapses are reported.</summary>
/// <param name="recount">Counts the same study again, blind to what some viewpoints missed.</param>
internal sealed class LateReports(
    ReportingDates reports,
    Tally tally,
    Func<Viewpoint[], Tally> recount
)
{
    private const int MonthsLearntFrom = 36;

    // An extract of a few days before a month's end is that month's.
    private const int QuietDays = 7;

    // A load that changes so many of the lapses that had long been settled has restated the past.
    private const double ShareInRestatement = 0.05;
    private const int FewestInRestatement = 10;

    private readonly DurationClock _clock = tally.Clock;
    private readonly ConcurrentDictionary<int, RecentReporting?> _reporting = [];

    /// <summary>The view that one had at a cut-off: that of the first extract to reach it.</summary>
    public static Viewpoint ViewAt(DateOnly cutOff, ReportingDates reports, int daysWaited = 0)
    {
        var due = Days.Of(cutOff) + daysWaited - QuietDays;
        return new Viewpoint(
            Days.Of(cutOff),
            reports.Looks.FirstOrDefault(day => day >= due, reports.Looks[^1])
        );
    }

    /// <summary>Null if all seems to have been reported.</summary>
    /// <param name="monthsBack">0 for the run's own cut-off.</param>
    public RecentReporting? At(int monthsBack) => _reporting.GetOrAdd(monthsBack, Learn);

    /// <summary>The book as a back-test knew it. Null if that is as it is known now.</summary>
    public Tally? AsKnownAt(int monthsBack)
    {
        var view = ViewFrom(monthsBack);
        var missesAny = reports.Counts.Any(lapses =>
            lapses.Value > 0 && view.Misses(lapses.Key.Exit, lapses.Key.Known)
        );
        return missesAny ? recount([view, .. tally.Viewpoints]) : null;
    }

    private static int MonthsBetween(DateOnly end, int look) =>
        (int)Math.Round((look - Days.Of(end)) / Undated.DaysInMonth);

    // A back-test waits as long after its cut-off as the settings make a run wait.
    private Viewpoint ViewFrom(int monthsBack)
    {
        var today = tally.Viewpoints is [.., var own]
            ? own
            : new Viewpoint(_clock.CutOff, reports.Looks[^1]);
        if (monthsBack == 0)
            return today;

        var study = tally.Plan.Study;
        var monthsWaited = Math.Max(study.ReportingLagMonths, study.LeaveOutLastMonths);
        var daysWaited = Math.Min(today.KnownBy - today.CutOff, monthsWaited * Undated.DaysInMonth);
        return ViewAt(_clock.EndOf(monthsBack), reports, (int)Math.Max(0, daysWaited));
    }

    private RecentReporting? Learn(int monthsBack)
    {
        var knownBy = ViewFrom(monthsBack).KnownBy;
        var looks = Watched([.. reports.Looks.Where(day => day <= knownBy)]);
        var byPeriod = reports
            .Counts.Where(lapses => lapses.Key.Exit <= _clock.CutOff)
            .ToLookup(lapses => _clock.PeriodOf(lapses.Key.Exit));

        // Of two looks at the same delay, the later stands.
        List<KnownLapses> LooksAt(int period)
        {
            var end = _clock.EndOf(period);
            long KnownOn(int look) =>
                byPeriod[period]
                    .Where(lapses => lapses.Key.Known <= look)
                    .Sum(lapses => lapses.Value);

            var byDelay = looks
                .Where(look => look >= Days.Of(end) - QuietDays)
                .GroupBy(look => MonthsBetween(end, look));
            return [.. byDelay.Select(alike => new KnownLapses(alike.Key, KnownOn(alike.Last())))];
        }

        var periods = Enumerable.Range(monthsBack, MonthsLearntFrom).ToList();
        var watched = periods.Where(period =>
            Days.Of(_clock.EndOf(period)) >= looks[0] - QuietDays
        );
        var delays = periods.Select(period =>
            Math.Max(0, MonthsBetween(_clock.EndOf(period), knownBy))
        );
        var reporting = new RecentReporting(
            new ReportingDelay([.. watched.Select(LooksAt)]),
            [.. delays.TakeWhile(delay => delay < ReportingDelay.Longest)]
        );
        return reporting.Shares.Any(share => share != 1) ? reporting : null;
    }

    // The looks since the past was last restated. What that load added was no ordinary delay.
    private int[] Watched(int[] looks)
    {
        for (var look = looks.Length - 1; look > 0; look--)
        {
            var settledBy = looks[look - 1] - ReportingDelay.Longest * Undated.DaysInMonth;
            var (known, changed) = (0L, 0L);
            foreach (var ((exit, day), lapses) in reports.Counts)
            {
                known += exit < settledBy && day <= looks[look] ? lapses : 0;
                changed +=
                    exit < settledBy && day <= looks[look] && day > looks[look - 1]
                        ? Math.Abs(lapses)
                        : 0;
            }

            if (changed >= FewestInRestatement && changed > ShareInRestatement * known)
                return looks[look..];
        }

        return looks;
    }
}
