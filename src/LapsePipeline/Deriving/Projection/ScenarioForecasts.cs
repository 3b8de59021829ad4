using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Projection;

/// <summary>The forecast for everyone under each of the study's own scenarios.</summary>
internal static class ScenarioForecasts
{
    private const double HighestRate = 0.999999;

    /// <summary>None without a calendar model.</summary>
    public static IEnumerable<ScenarioForecastRow> Of(SegmentFits segment, Fit chosen)
    {
        if (
            segment.Book.Plan.Study.Scenarios is not { Length: > 0 }
            || segment.CalendarOf(chosen) is not { } calendar
        )
            yield break;

        if (calendar.Model.Rivals() is not { Calendar: > 0 and < 1 and var yearlyRate })
            yield break;

        var groups = chosen.Table.AllGroups.Where(group => group.Months.Count > 0).ToList();
        foreach (var scenario in Scenario.Own(segment))
        {
            // A scenario stresses a yearly rate, and a forecast has hazards.
            var ofStress =
                Math.Log(1 - Math.Min(HighestRate, scenario.Stress(yearlyRate)))
                / Math.Log(1 - yearlyRate);
            var stressed = calendar.Stressed(
                month => ofStress * scenario.Shift.MultipleIn(month),
                scenario.Shift.StandardError
            );
            var everyone = LapseProjection.Sum(groups.ConvertAll(stressed.Project));

            double? WithMassLapse(double? lapses) =>
                scenario.MassLapse * everyone.Policies + (1 - scenario.MassLapse) * lapses;

            foreach (var month in Enumerable.Range(1, segment.ForecastMonths))
            {
                var (lapses, lower, upper) = everyone.UpTo(month).Count;
                yield return new ScenarioForecastRow
                {
                    Segment = segment.Segment.Label,
                    Scenario = scenario.Name,
                    MonthsAhead = month,
                    ExpectedLapses = new Estimate(
                        WithMassLapse(lapses) ?? 0,
                        WithMassLapse(lower),
                        WithMassLapse(upper)
                    ),
                };
            }
        }
    }
}
