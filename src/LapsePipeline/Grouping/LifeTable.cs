using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>The life table of some entry months together.</summary>
internal sealed class LifeTable
{
    private LifeTable(long policies, LifeTableRow[] rows)
    {
        Policies = policies;
        Rows = rows;
    }

    /// <summary>
    /// Those at risk in at least one interval. One that moved counts at its last level.
    /// </summary>
    public long Policies { get; }

    /// <summary>The intervals in which anyone was at risk.</summary>
    public LifeTableRow[] Rows { get; }

    public long Lapses => (long)Rows.Sum(row => row.Lapses);

    /// <param name="monthsBack">To count as at a cut-off that is this many months earlier.</param>
    public static LifeTable Of(
        IEnumerable<EntryMonth> months,
        Intervals intervals,
        OtherExitExposure rule,
        int monthsBack = 0
    )
    {
        using var sums = new Sums(intervals, monthsBack);
        foreach (var month in months)
        {
            foreach (var cohort in month.Cohorts)
                sums.Add(cohort);
        }

        return new LifeTable(sums.Policies, sums.Rows(rule));
    }

    private sealed class Sums(Intervals intervals, int monthsBack) : IDisposable
    {
        // A wide study makes millions of tables, so each thread has one place to add them up in.
        [ThreadStatic]
        private static IntervalSums[]? _scratch;

        private readonly IntervalSums[] _sums = _scratch ??= new IntervalSums[Limits.Months + 1];
        private int _length;

        public long Policies { get; private set; }

        public void Dispose() => Array.Clear(_sums, 0, _length);

        // An interval counts only when it was observable from start to end, so an exit past the
        // horizon is left out with the survivors there. A policy last seen within an interval
        // counts there as another exit does.
        public void Add(Cohort cohort)
        {
            var first = intervals.FirstFrom(cohort.Key.FirstMonth);
            var horizon = intervals.Holding(Math.Max(0, cohort.Key.Horizon - monthsBack));
            if (first >= horizon)
                return;

            _length = Math.Max(_length, horizon);

            var entering = cohort.Policies;
            var surviving = cohort.Policies;
            foreach (var exits in cohort.Exits)
            {
                var interval = intervals.Holding(exits.Lifetime);
                if (interval >= horizon)
                    continue;

                surviving -= exits.Count;
                var wasNeverInIt =
                    exits.Status == PolicyStatus.LastSeen
                    && exits.Lifetime == intervals.Boundaries[interval];
                if (interval < first || (interval == first && wasNeverInIt))
                    entering -= exits.Count;
                else if (wasNeverInIt)
                    _sums[interval - 1].Censored += exits.Count;
                else if (exits.AreLapses)
                    _sums[interval].Lapses += exits.Count;
                else
                    AddOtherExits(interval, exits);
            }

            var movedAway = 0L;
            foreach (var moves in cohort.Moves)
            {
                if (moves.Month >= intervals.Boundaries[horizon])
                    continue;

                surviving -= moves.Count;
                if (moves.Month <= intervals.Boundaries[first])
                {
                    entering -= moves.Count;
                    continue;
                }

                movedAway += moves.Count;
                AddMoves(moves);
            }

            Policies += entering - movedAway;
            _sums[first].Entering += entering;
            _sums[horizon - 1].Censored += surviving;
        }

        public LifeTableRow[] Rows(OtherExitExposure rule)
        {
            var rows = new LifeTableRow[_length];
            var count = 0;
            var boundaries = intervals.Boundaries;
            long atRisk = 0;
            for (var interval = 0; interval < _length; interval++)
            {
                var sums = _sums[interval];
                atRisk += sums.Entering;
                var (from, to) = (boundaries[interval], boundaries[interval + 1]);

                // An exit is at risk for the whole interval, though it may have moved here within
                // it.
                var shared = Math.Max(
                    atRisk - (double)sums.MonthsAway / (to - from),
                    sums.Lapses + sums.OtherExits
                );
                if (shared > 0)
                {
                    rows[count++] = new LifeTableRow(from, to, shared, sums.Lapses, sums.OtherExits)
                    {
                        OtherExitExposure =
                            rule == OtherExitExposure.Exact ? sums.OtherExitExposure : null,
                    };
                }

                atRisk -= sums.Lapses + sums.OtherExits + sums.Censored;
            }

            return count == rows.Length ? rows : rows[..count];
        }

        // An interval in which a level changes is shared between the levels by its months.
        private void AddMoves(Moves moves)
        {
            var interval = intervals.Holding(moves.Month - 1);
            _sums[interval].Censored += moves.Count;
            _sums[interval].MonthsAway +=
                moves.Count * (intervals.Boundaries[interval + 1] - moves.Month);
        }

        private void AddOtherExits(int interval, Exits exits)
        {
            var opens = intervals.Boundaries[interval];
            var width = intervals.Boundaries[interval + 1] - opens;
            var share = Math.Clamp((exits.MeanMonths - opens) / width, 0, 1);
            _sums[interval].OtherExits += exits.Count;
            _sums[interval].OtherExitExposure += exits.Count * share;
        }
    }

    /// <param name="Censored">In force at the interval's end, and observable no further.</param>
    /// <param name="MonthsAway">Those that policies spent at other levels after moving.</param>
    private record struct IntervalSums(
        long Entering,
        long Lapses,
        long OtherExits,
        double OtherExitExposure,
        long Censored,
        long MonthsAway
    );
}
