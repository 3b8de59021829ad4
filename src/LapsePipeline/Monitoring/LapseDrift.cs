using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Results;
using LapsePipeline.Survival;

namespace LapsePipeline.Monitoring;

/// <summary>Sets the lapses since an earlier run against that run's forecast.</summary>
internal sealed class LapseDrift(
    ResultStore store,
    Run previous,
    GroupedBook book,
    PlanComparison plans
)
{
    // Shared among all the groups tested, so that a month in which nothing changed seldom raises
    // any flag.
    private const double FalseAlarmRate = 0.02;

    private int Months => book.Tally.FollowUps[0].Months;

    // Of the lapses in the months followed. The test is of those reported, and the row is completed.
    private double ShareReported
    {
        get
        {
            var clock = book.Plan.Clock;
            var newest = clock.PeriodOf(Math.Min(clock.CutOff, book.Tally.FollowUps[0].Until));
            var shares = book.Tally.LateReports?.At(monthsBack: 0)?.Shares ?? [];
            return Enumerable
                .Range(newest, Months)
                .Average(period => period < shares.Length ? shares[period] : 1);
        }
    }

    /// <param name="chosen">Each segment with the fit that the earlier run chose for it.</param>
    public List<DriftRow> Rows(IEnumerable<(Segment Segment, ModelKey Key)> chosen)
    {
        if (Months == 0)
            return [];

        var rows = chosen.SelectMany(pair => RowsOf(pair.Segment.Counted(), pair.Key)).ToList();
        var threshold = FalseAlarmRate / rows.Count;

        bool IsFlagged(DriftRow row) =>
            row.PValue < threshold && Math.Abs(row.Change ?? 0) >= book.Plan.Study.MaterialChange;

        return rows.ConvertAll(row => row with { IsFlagged = IsFlagged(row) });
    }

    private IEnumerable<DriftRow> RowsOf(Segment segment, ModelKey key)
    {
        var followed = FollowedByGroup(segment, plans.FactorsNow(key.Model) ?? []);
        var forecasts = store
            .Rows<ForecastTotalRow>(previous.RunId, key: key)
            .Where(row => row.MonthsAhead == Months && row.ExpectedLapses.Value > 0);
        foreach (var forecast in forecasts)
        {
            var actual = followed.GetValueOrDefault(forecast.RiskGroup);
            if (actual.Policies > 0)
                yield return Compare(forecast, actual);
        }
    }

    private Dictionary<string, FollowedPolicies> FollowedByGroup(Segment segment, int[] factors)
    {
        var followed = new Dictionary<string, FollowedPolicies>
        {
            [GroupedBook.Baseline] = FollowedPolicies.Among(segment.Months, followUp: 0),
        };
        foreach (var (levels, months) in book.Factors.Gather(segment.Cells, factors))
            followed[book.Factors.Label(factors, levels)] = FollowedPolicies.Among(
                months,
                followUp: 0
            );
        return followed;
    }

    private DriftRow Compare(ForecastTotalRow forecast, FollowedPolicies actual)
    {
        // Late reports and corrections change who is now known to have been in force then.
        var scale = (double)actual.Policies / forecast.Policies;
        scale *= ShareReported;
        var expected = forecast.ExpectedLapses.Value * scale;
        var spread = Math.Max(scale, Math.Sqrt(scale));

        double? Scaled(double? limit) =>
            expected + (limit - forecast.ExpectedLapses.Value) * spread;

        var limits = new Estimate(
            expected,
            Scaled(forecast.ExpectedLapses.Lower),
            Scaled(forecast.ExpectedLapses.Upper)
        );
        var scaled = new ProjectedLapses(limits, forecast.StdError * spread, Amount: 0);
        return new DriftRow
        {
            Key = forecast.Key,
            RiskGroup = forecast.RiskGroup,
            PreviousRunId = previous.RunId,
            Measure = DriftMeasure.Lapses,
            Months = Months,
            Expected = expected / ShareReported,
            Actual = actual.Lapses / ShareReported,
            Change = actual.Lapses / expected - 1,
            PValue = scaled.PValue(actual.Lapses),
            IsFlagged = false,
        };
    }
}
