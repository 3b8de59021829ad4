using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Deriving.Basis;

/// <summary>Adds up what some rates expected of experience that they had not seen.</summary>
internal sealed class BasisTrial(SegmentFits segment, BasisMethod method)
{
    private readonly Measure _measure = segment.Book.Plan.Basis.Measure;
    private readonly Dictionary<int, double> _excessByYear = [];
    private Exposed _total;
    private double _expected;

    /// <param name="experience">Of one group, by policy year from 0.</param>
    public void Add(Exposed[] experience, Func<int, double> rateIn)
    {
        foreach (var (year, exposed) in experience.Index())
        {
            var expected = exposed.Years.By(_measure) * rateIn(year);
            _excessByYear[year] =
                _excessByYear.GetValueOrDefault(year) + exposed.Lapses.By(_measure) - expected;
            _total += exposed;
            _expected += expected;
        }
    }

    /// <summary>Null if nobody was exposed.</summary>
    /// <param name="monthsBack">When the rates were set, counted from the run's cut-off.</param>
    public BasisRecordRow? Result(int monthsBack, int months)
    {
        if (ObservedRate.Of(_total, _measure) is not { } observed)
            return null;

        return new BasisRecordRow
        {
            Segment = segment.Segment.Label,
            CutOff = segment.Book.Plan.Clock.EndOf(monthsBack).Iso(),
            Method = method,
            Measure = _measure,
            Months = months,
            ActualLapses = observed.Lapses,
            ExpectedLapses = _expected,
            Ae = observed.Against(_expected),
            Error =
                observed.Lapses > 0 ? _excessByYear.Values.Sum(Math.Abs) / observed.Lapses : null,
        };
    }
}
