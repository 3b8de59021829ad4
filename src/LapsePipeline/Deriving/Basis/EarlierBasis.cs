using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving.Basis;

/// <summary>
/// The basis as a back-test sets it, and how it and its rivals did in the year after.
/// </summary>
/// <param name="Rates">
/// By risk group and policy year. Only the back-test of a year ago keeps them.
/// </param>
internal sealed record EarlierBasis(
    List<BasisRecordRow> Record,
    Dictionary<(string, int), double> Rates
)
{
    private const int YearsOfPractice = 3;

    /// <summary>Null if no model could be fitted then.</summary>
    public static EarlierBasis? Of(SegmentFits earlier)
    {
        if (earlier.Chosen is not { } chosen)
            return null;

        var basis = new SegmentBasis(
            earlier,
            new ModelRates(earlier, chosen, level: null),
            multiplesOfWholeBook: null
        );
        if (basis.Everyone.ByModel.Length == 0)
            return null;

        var monthsBack = earlier.Segment.MonthsBack;
        var results = Trials(earlier, basis).Select(trial => trial.Result(monthsBack, months: 12));
        var groups = monthsBack == 12 ? basis.Groups : [];
        var rows = groups.SelectMany(group => basis.Set(group, basis.Settings));
        return new EarlierBasis(
            [.. results.OfType<BasisRecordRow>()],
            rows.ToDictionary(row => (row.RiskGroup, row.PolicyYear), row => row.FinalRate)
        );
    }

    // The rivals differ from the study's own only in the weight that they give to each year.
    private static (BasisMethod Name, BasisSettings Settings)[] Methods(BasisSettings own)
    {
        var allYears = own with { Years = null, HalfLifeYears = null };
        return
        [
            (BasisMethod.ThisBasis, own),
            (BasisMethod.AllYears, allYears),
            (BasisMethod.LastThreeYears, allYears with { Years = 3 }),
            (BasisMethod.LastYear, allYears with { Years = 1 }),
            (BasisMethod.HalfLifeOneYear, allYears with { HalfLifeYears = 1 }),
        ];
    }

    private static List<BasisTrial> Trials(SegmentFits earlier, SegmentBasis basis)
    {
        var yearAfter = earlier.Segment.MonthsBack / 12 - 1;
        var methods = Methods(basis.Settings);
        var trials = methods.Select(method => new BasisTrial(earlier, method.Name)).ToList();
        foreach (var column in basis.Columns)
        {
            foreach (var (method, trial) in methods.Zip(trials))
            {
                var rates = basis.RatesOf(column, method.Settings);
                trial.Add(column.ByCalendar.In(yearAfter), rates.In);
            }
        }

        if (CommonPractice(earlier) is { } practice)
        {
            trials.Add(new BasisTrial(earlier, BasisMethod.Practice));
            trials[^1].Add(basis.Everyone.ByCalendar.In(yearAfter), practice.In);
        }
        return trials;
    }

    // A policy year that none completed in those years takes the rate of the one before it.
    private static YearlyRates? CommonPractice(SegmentFits earlier)
    {
        var segment = earlier.Segment;
        var completed = earlier
            .Book.Count(segment.Months, Intervals.Yearly, segment.MonthsBack)
            .Rows;
        var longBefore = earlier
            .Book.Count(segment.Months, Intervals.Yearly, segment.MonthsBack + 12 * YearsOfPractice)
            .Rows;

        var rates = new List<double>();
        foreach (var year in completed)
        {
            var old = Array.Find(longBefore, row => row.From == year.From);
            var exposure = year.Exposed - old.Exposed;
            if (exposure <= 0)
                continue;

            var rate = (year.Lapses - old.Lapses) / exposure;
            while (rates.Count < year.From / 12)
                rates.Add(rates.LastOrDefault(rate));
            rates.Add(rate);
        }
        return rates.Count > 0 ? new YearlyRates([.. rates]) : null;
    }
}
