using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>
/// Louw's comparison: a logistic regression of "lapsed before month t", among the policies
/// observable from inception until then. It is made for each of Study.Months that is a boundary.
/// </summary>
internal static class LogitIndices
{
    public static IEnumerable<LogitIndexRow> Of(SegmentFits segment)
    {
        var book = segment.Book;
        var months = book.Plan.Months.Where(month =>
            month <= segment.LastBoundary && book.Intervals.Boundaries.Contains(month)
        );
        var models = segment
            .Fits.DistinctBy(fit => fit.Plan)
            .Where(fit => segment.IsFull() && fit.Plan.Specification.ShapeBy is null);
        return models.SelectMany(fit => months.SelectMany(month => AtMonth(fit, month)));
    }

    private static IEnumerable<LogitIndexRow> AtMonth(Fit fit, int month)
    {
        var data = new SurvivalData([.. fit.Table.Data.Factors]);
        foreach (var group in fit.Table.Groups)
        {
            var outcomes = Outcomes(fit.Table.AtEntry(group), month);
            if (outcomes.AtRisk > 0)
                data.AddLifeTable([outcomes], group.LevelNames);
        }

        var specification = new ModelSpecification { Terms = fit.Plan.Specification.Terms };
        var logit = SurvivalModel.Fit(data, LifetimeDistribution.FixedTimeLogit, specification);

        yield return Row(fit.Key, GroupedBook.Baseline, month, logit.Baseline);
        foreach (var group in fit.Table.Groups.Where(group => !group.IsEveryone))
            yield return Row(fit.Key, group.Label, month, logit.Curve(group.LevelNames));
    }

    // A policy that left for another reason first has no outcome, and is left out.
    private static LifeTableRow Outcomes(IEnumerable<EntryMonth> entrants, int month)
    {
        long policies = 0;
        long lapses = 0;
        foreach (var cohort in Cohort.In(entrants))
        {
            if (cohort.Key.FirstMonth > 0 || cohort.Key.Horizon < month)
                continue;

            policies += cohort.Policies;
            foreach (var exits in cohort.Exits)
            {
                if (exits.Lifetime < month && exits.AreLapses)
                    lapses += exits.Count;
                else if (exits.Lifetime < month)
                    policies -= exits.Count;
            }
        }

        return new LifeTableRow(From: 0, To: month, AtRisk: policies, Lapses: lapses);
    }

    private static LogitIndexRow Row(ModelKey key, string group, int month, SurvivalCurve curve) =>
        new()
        {
            Segment = key.Segment,
            Model = key.Model,
            RiskGroup = group,
            Month = month,
            Odds = curve.Odds(month),
            LapseIndex = curve.Index(month),
            Reason = curve.Reason,
        };
}
