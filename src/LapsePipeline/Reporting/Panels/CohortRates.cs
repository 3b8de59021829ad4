using Dapper;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Panels;

/// <summary>Yearly lapse rates by entry period and interval, for a segment's heat map.</summary>
/// <param name="IsYearly">Entry periods are years, like 2019, and not months, like 2019-03.</param>
/// <param name="Cells">In order of entry.</param>
internal sealed record CohortRates(bool IsYearly, List<CohortRates.CohortRate> Cells)
{
    // With more entry months than this, an entry period is a year.
    private const int MaxMonthsInWholeBook = 360;
    private const int MaxMonthsInSegment = 36;

    public static CohortRates Read(ReportedSegment segment)
    {
        var query = Resources.Query("results/report_cohort_counts");
        var parameters = new { runId = segment.RunId, segment = segment.Label };
        var counts = segment.Store.Connection.Query<Count>(query, parameters).ToList();
        RunRows.RequireStillKept(segment.Store.Connection, segment.RunId);

        var maxMonths = segment.Label == Segment.All ? MaxMonthsInWholeBook : MaxMonthsInSegment;
        var isYearly = counts.DistinctBy(count => count.EntryMonth).Count() > maxMonths;
        var periodLength = isYearly ? "yyyy".Length : "yyyy-MM".Length;

        var cells = new List<CohortRate>();
        foreach (var period in counts.GroupBy(count => count.EntryMonth[..periodLength]))
        {
            var intervals = period.GroupBy(count => new Interval(count.FromMonth, count.ToMonth));
            foreach (var interval in intervals.Where(rows => rows.Any(row => row.Exposed > 0)))
                cells.Add(new CohortRate(period.Key, interval.Key, YearlyRate(interval)));
        }

        return new CohortRates(isYearly, cells);
    }

    // 10% in six months compounds to 19% a year.
    private static double YearlyRate(IGrouping<Interval, Count> counts)
    {
        var exposed = counts.Sum(count => count.Exposed);
        var rate = counts.Sum(count => count.Lapses) / exposed;
        var intervalsInAYear = 12.0 / (counts.Key.To - counts.Key.From);
        return 1 - Math.Pow(1 - rate, intervalsInAYear);
    }

    public sealed record Interval(int From, int To);

    public sealed record CohortRate(string EntryPeriod, Interval Interval, double YearlyRate);

    private sealed record Count
    {
        public required string EntryMonth { get; init; }

        public required int FromMonth { get; init; }

        public required int ToMonth { get; init; }

        public required double Exposed { get; init; }

        public required long Lapses { get; init; }
    }
}
