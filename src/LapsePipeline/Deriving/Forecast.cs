using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>
/// The lapses expected among the policies in force at the cut-off: by the calendar model or, where
/// there is too little history for one, by the curves alone.
/// </summary>
internal sealed class Forecast
{
    private readonly Fit _fit;
    private readonly int _months;
    private readonly bool _hasAmounts;
    private readonly List<GroupForecast> _groups = [];

    public Forecast(SegmentFits segment, Fit fit)
    {
        _fit = fit;
        _months = segment.ForecastMonths;
        _hasAmounts = segment.Book.Tally.HasAmounts;

        var calendar = segment.CalendarOf(fit);
        foreach (var group in fit.Table.AllGroups.Where(group => group.Months.Count > 0))
        {
            var (curve, basis) = fit.CurveOrFallback(group);
            var projection = calendar?.Project(group)
                ?? LapseProjection.Of(
                    curve,
                    InForceOf(group),
                    _months,
                    OtherExits.PerMonth(segment.Everyone.Monthly.Rows)
                );
            if (projection.Policies > 0)
                _groups.Add(new GroupForecast(group.Label, basis, projection));
        }
    }

    /// <summary>Month by month for groups that add up to the segment, then the totals.</summary>
    public IEnumerable<IResultRow> Rows()
    {
        var months = Enumerable.Range(1, _months);
        return _groups
            .SelectMany(_ => months, MonthRow)
            .Concat<IResultRow>(months.SelectMany(Totals));
    }

    /// <summary>The running totals for everyone and for each group.</summary>
    public IEnumerable<ForecastTotalRow> Totals(int months)
    {
        if (_groups.Count > 0 && _fit.Plan.Factors.Length > 0)
            yield return TotalRow(GroupedBook.Baseline, Everyone(), months);

        foreach (var group in _groups)
            yield return TotalRow(group.Label, group.Projection, months);
    }

    private static List<PoliciesInForce> InForceOf(GroupTable group) =>
        [
            .. group
                .Cohorts.Select(cohort => cohort.InForce)
                .Where(inForce => inForce.Policies > 0)
                .Select(inForce => new PoliciesInForce(
                    inForce.MeanDuration,
                    inForce.Policies,
                    inForce.Amount
                )),
        ];

    private LapseProjection Everyone() =>
        LapseProjection.Sum(_groups.ConvertAll(group => group.Projection));

    private ForecastRow MonthRow(GroupForecast group, int month)
    {
        var lapses = group.Projection.During(month);
        return new ForecastRow
        {
            Key = _fit.Key,
            RiskGroup = group.Label,
            MonthsAhead = month,
            Policies = (long)group.Projection.Policies,
            ExpectedLapses = lapses.Count,
            ExpectedAmount = _hasAmounts ? lapses.Amount : null,
            Basis = group.Basis,
        };
    }

    private ForecastTotalRow TotalRow(string riskGroup, LapseProjection projection, int months)
    {
        var lapses = projection.UpTo(months);
        return new ForecastTotalRow
        {
            Key = _fit.Key,
            RiskGroup = riskGroup,
            MonthsAhead = months,
            Policies = (long)projection.Policies,
            ExpectedLapses = lapses.Count,
            StdError = lapses.StandardError,
            ExpectedAmount = _hasAmounts ? lapses.Amount : null,
        };
    }

    private sealed record GroupForecast(
        string Label,
        CurveSource Basis,
        LapseProjection Projection
    );
}
