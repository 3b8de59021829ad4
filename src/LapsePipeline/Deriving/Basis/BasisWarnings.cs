using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Deriving.Basis;

/// <summary>Where the whole book's basis does not rest on what its reader would suppose.</summary>
internal static class BasisWarnings
{
    private const string Unsupported = "basis_unsupported";
    private const int MostRecentYears = 3;

    // In standard errors.
    private const double BeyondChance = 3;

    public static IEnumerable<Warning> Of(SegmentFits all, SegmentBasis basis) =>
        all.Book.Plan.Study.Basis is null
            ? NotRecent(all, basis)
            : [.. Window(all, basis), .. Ultimate(basis)];

    private static IEnumerable<Warning> NotRecent(SegmentFits all, SegmentBasis basis)
    {
        // At least half of the history must be older, or there is no average to differ from.
        var years = all.HasDates ? Math.Min(MostRecentYears, all.MonthsOfHistory / 24) : 0;
        if (years == 0 || basis.Everyone.ByModel.Length == 0)
            yield break;

        var trial = new BasisTrial(all, BasisMethod.ThisBasis);
        foreach (var column in basis.Columns)
        {
            var rates = new YearlyRates(
                column.ByModel.Select(year => year.Rate.Value).DefaultIfEmpty().ToArray()
            );
            trial.Add(column.ByCalendar.Weighted(stretch => stretch < years ? 1 : 0), rates.In);
        }
        if (
            trial.Result(monthsBack: 0, 12 * years)
            is not { ExpectedLapses: > 0 and var expected } recent
        )
            yield break;

        var gap = Math.Abs(recent.ActualLapses - expected);
        if (
            gap <= all.Book.Plan.Study.MaterialChange * expected
            || gap <= BeyondChance * Math.Sqrt(expected)
        )
            yield break;

        yield return new Warning(
            "basis_not_recent",
            $"The assumptions are an average over all history, and the last {12 * years} months had "
                + $"{recent.ActualLapses / expected:0%} of the lapses that it expects. "
                + "To favour recent years, "
                + "set Study.Basis.Years or Study.Basis.HalfLifeYears."
        );
    }

    private static IEnumerable<Warning> Window(SegmentFits all, SegmentBasis basis)
    {
        if (basis.Settings.Years is not { } years)
            yield break;

        if (12 * (years - 1) >= all.MonthsOfHistory)
        {
            yield return new Warning(
                Unsupported,
                $"Study.Basis.Years is {years}, and the book has only {all.MonthsOfHistory} "
                    + "months of history. "
                    + "So the basis rests on all of them."
            );
        }

        var lapses = basis.Everyone.SeenBy(basis.Settings).Sum(year => year.Lapses.Count);
        if (lapses < Smoothing.PriorLapses && 12 * years < all.MonthsOfHistory)
        {
            yield return new Warning(
                Unsupported,
                $"Study.Basis.Years is {years}, and there were only {lapses:N0} lapses in that time. "
                    + "So the rates still lean on the model of all history. Use a longer window."
            );
        }
    }

    private static IEnumerable<Warning> Ultimate(SegmentBasis basis)
    {
        if (basis.Settings.UltimateFrom is not { } first)
            yield break;

        var pooled = basis
            .Everyone.SeenBy(basis.Settings)
            .Skip(first - 1)
            .Aggregate(default(Exposed), (sum, year) => sum + year);
        if (ObservedRate.Of(pooled, basis.Settings.Measure) is null)
        {
            yield return new Warning(
                Unsupported,
                $"Study.Basis.UltimateFrom is {first}, and the basis has no experience of "
                    + "that policy year or "
                    + "a later one. So the ultimate rate is the model's guess. Choose an earlier year."
            );
        }
    }
}
