using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>Adds up a risk cell's actual and expected lapses by year.</summary>
internal sealed class ExperienceCounter(SegmentFits segment)
{
    private const int MostPatternsKept = 20_000;

    private readonly DurationClock _clock = segment.Book.Plan.Clock;
    private readonly Dictionary<(SurvivalCurve, int), YearPattern> _ofModel = [];
    private readonly Dictionary<(ReferenceTable, YearPattern?, int), YearPattern> _ofReference = [];

    public ExperienceYears NoTotals() =>
        new(Days.Year(_clock.CutOff), segment.Book.LastMonthObserved / 12 + 1);

    public ExperienceYears TotalsOf(SegmentCell cell)
    {
        var totals = NoTotals();
        AddExposure(totals, cell);
        foreach (var strand in SharedCurveCohorts.Of(cell, segment))
        {
            foreach (var cohort in Cohort.In(strand.Months))
                AddExpected(totals, cohort, strand);
        }

        return totals;
    }

    // By policy year the table expects exposure times its rate, which anyone can check by hand.
    private static void AddPolicyYears(
        ExperienceYears totals,
        ExposureConvention basis,
        YearTotals years,
        ReferenceTable? reference
    )
    {
        foreach (var (year, exposed) in years.Years().Index())
        {
            var rate = reference?.Rate(12 * year, 12 * (year + 1)) ?? 0;
            totals.At(basis, year + 1) = new(exposed, Model: default, exposed.Years * rate);
        }
    }

    private void AddExposure(ExperienceYears totals, SegmentCell cell)
    {
        var exposure = cell.Exposure;
        AddPolicyYears(
            totals,
            ExposureConvention.PolicyYear,
            exposure.ByPolicyYear,
            cell.Reference
        );
        AddPolicyYears(
            totals,
            ExposureConvention.CompletePolicyYear,
            exposure.ByCompleteYear,
            cell.Reference
        );

        var lastYear = Days.Year(_clock.CutOff);
        foreach (var (yearsBack, exposed) in exposure.ByCalendarYear.Years().Index())
            totals.At(ExposureConvention.CalendarYear, lastYear - yearsBack).Exposed = exposed;
    }

    private void AddExpected(ExperienceYears totals, Cohort cohort, SharedCurveCohorts strand)
    {
        foreach (var year in CohortYear.Of(cohort, _clock, segment.Timing))
        {
            var model = ModelPattern(strand.Curve, year.PolicyYear);
            var reference = ReferencePattern(strand.Reference, model, year.PolicyYear);
            ExperienceTotals ExpectedUntil(double time) =>
                new(
                    Exposed: default,
                    Model: model is null ? default : year.Expected(model, time),
                    Reference: reference is null ? default : year.Expected(reference, time)
                );

            var whole = ExpectedUntil(year.To);
            totals.At(ExposureConvention.PolicyYear, year.PolicyYear + 1).Model += whole.Model;
            if (cohort.Key.HasCompleteYear(year.PolicyYear))
                totals.At(ExposureConvention.CompletePolicyYear, year.PolicyYear + 1).Model +=
                    whole.Model;

            var beforeNewYear = ExpectedUntil(year.NewYear);
            totals.At(ExposureConvention.CalendarYear, year.CalendarYear) += beforeNewYear;
            ref var next = ref totals.At(ExposureConvention.CalendarYear, year.CalendarYear + 1);
            next.Model += whole.Model - beforeNewYear.Model;
            next.Reference += whole.Reference - beforeNewYear.Reference;
        }
    }

    private YearPattern? ModelPattern(SurvivalCurve? curve, int year)
    {
        if (curve is null)
            return null;
        if (_ofModel.Count == MostPatternsKept)
            _ofModel.Clear();
        if (!_ofModel.TryGetValue((curve, year), out var pattern))
            pattern = _ofModel[(curve, year)] = YearPattern.Of(curve, year);
        return pattern;
    }

    private YearPattern? ReferencePattern(ReferenceTable? table, YearPattern? timing, int year)
    {
        if (table is null)
            return null;
        if (_ofReference.Count == MostPatternsKept)
            _ofReference.Clear();
        if (!_ofReference.TryGetValue((table, timing, year), out var pattern))
            pattern = _ofReference[(table, timing, year)] = YearPattern.Of(table, year, timing);
        return pattern;
    }
}
