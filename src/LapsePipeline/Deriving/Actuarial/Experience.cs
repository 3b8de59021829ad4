using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>Actual against expected lapses, by policy year and by calendar year.</summary>
internal static class Experience
{
    public static List<ExperienceRow> Of(SegmentFits segment)
    {
        if (!segment.HasDates)
            return [];

        var cells = segment.Book.CellsByReference(segment.Segment);
        var counter = new ExperienceCounter(segment);
        var totals = cells.ToDictionary(cell => cell, counter.TotalsOf);

        var rows = new List<ExperienceRow>();
        foreach (var group in ReportedGroup.Of(segment, cells))
        {
            var years = group
                .Cells.SelectMany(cell => totals[cell])
                .AggregateBy(
                    year => year.Key,
                    default(ExperienceTotals),
                    (sum, year) => sum + year.Value
                )
                .OrderBy(year => (year.Key.Basis, year.Key.Year));
            rows.AddRange(years.SelectMany(year => Rows(segment, group, year.Key, year.Value)));
        }

        return rows;
    }

    private static IEnumerable<ExperienceRow> Rows(
        SegmentFits segment,
        ReportedGroup group,
        ExperienceYear year,
        ExperienceTotals totals
    )
    {
        foreach (var observed in ObservedRate.Of(totals.Exposed))
        {
            double? byModel = segment.Chosen is null ? null : observed.Measured(totals.Model);
            double? byReference = group.HasReference ? observed.Measured(totals.Reference) : null;
            yield return new ExperienceRow
            {
                Segment = segment.Segment.Label,
                RiskGroup = group.Label,
                Basis = year.Basis,
                Year = year.Year,
                Measure = observed.Measure,
                Exposure = observed.Exposure,
                Lapses = observed.Lapses,
                LapseRate = observed.Rate,
                Credibility = observed.Credibility,
                ExpectedModel = byModel,
                AeModel = observed.Against(byModel),
                ExpectedReference = byReference,
                AeReference = observed.Against(byReference),
            };
        }
    }
}
