using LapsePipeline.Deriving.Rows;
using LapsePipeline.Settings;

namespace LapsePipeline.Reporting.Summaries;

/// <summary>One scenario's projection of everyone in a segment.</summary>
/// <param name="Years">From the first.</param>
internal sealed record ScenarioTotals(string Scenario, List<ProjectionRow> Years)
{
    public string Name =>
        Scenario switch
        {
            ScenarioSettings.Base => "On the basis",
            ScenarioSettings.LapseUp => "Lapses up by half",
            ScenarioSettings.LapseDown => "Lapses down by half",
            ScenarioSettings.MassLapseName => "40% lapse at once",
            _ => Scenario,
        };

    /// <summary>Of the amounts in force at the end of each year. Null without amounts.</summary>
    public double? PresentValue =>
        Years[0].PresentValue is null ? null : Years.Sum(year => year.PresentValue);

    /// <summary>The policies in force at the end of each year, added up.</summary>
    public double PolicyYears => Years.Sum(year => year.InForce);

    /// <summary>The basis itself comes first.</summary>
    public static List<ScenarioTotals> Of(IEnumerable<ProjectionRow> ofEveryone) =>
        [
            .. ofEveryone.GroupBy(
                year => year.Scenario,
                (scenario, years) => new ScenarioTotals(scenario, [.. years])
            ),
        ];

    /// <summary>In present value or, without amounts, in policy years.</summary>
    public double? ChangeFrom(ScenarioTotals other) =>
        (PresentValue ?? PolicyYears) / (other.PresentValue ?? other.PolicyYears) - 1 is var change
        && double.IsFinite(change)
            ? change
            : null;
}
