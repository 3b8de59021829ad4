using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Charts;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Results;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>What was observed of each risk group, beside the chosen model's curves.</summary>
internal static class SurvivalAndHazardPanel
{
    private const int MaxChartRows = 6;
    private const int Height = 270;
    private const double Headroom = 1.12;
    private const double LowestPeak = 1e-4;

    // Neither a rate among a handful of policies sets the scale, nor a fitted hazard in the first
    // twentieth of the axis, where it may soar.
    private const int FewestAtRiskToScale = 20;
    private const int NearZeroDivisor = 20;

    // Groups share their intervals, so their points are set 1/150 of the axis apart.
    private const int NudgesAcrossAxis = 150;

    public static Panel? Build(ReportedSegment segment)
    {
        if (segment.Model is not { } model)
            return null;

        var groups = ObservedGroups(model, segment);
        var batches = Batches(groups, model, segment.StoredModels).Take(MaxChartRows).ToList();
        var drawn = batches.SelectMany(batch => batch).ToList();
        var hazardTop = HazardTop(drawn, segment.Durations);

        var explanation =
            "Points are observed, with 95% limits. Lines and bands are "
            + $"{model.Key.Model} ({model.Key.Distribution}); dashed on grey is extrapolated. "
            + "Survival is as if nobody died or left in another way.";
        if (drawn.Count < groups.Count)
            explanation += $" The first {drawn.Count} of {groups.Count} groups are drawn.";

        return new Panel
        {
            Title = "Survival and hazard by risk group",
            Explanation = explanation,
            ChartRows = batches.ConvertAll(batch => Draw(batch, segment.Durations, hazardTop)),
            FoldedTable = Tabulate(drawn),
        };
    }

    private static List<Group> ObservedGroups(StoredModel model, ReportedSegment segment)
    {
        var isByMonth = segment.StoredModels.Plan.IsFittedByMonth(
            model.Plan,
            model.Key.Distribution
        );
        var intervals = segment.LifeTable.ToLookup(row => row.RiskGroup);
        var months = new StoredCounts(segment.Store, segment.RunId).ByMonth(segment.Label);

        Group GroupOf(string label)
        {
            // A monthly curve has seen policies that are only part of the way through an interval.
            var observed =
                isByMonth && segment.StoredModels.Plan.Clock.HasDates
                    ? CompoundedRows.Over(intervals[label], [.. months[label]])
                    : [.. intervals[label]];
            return new Group(label, model.CurveOf(label), observed, isByMonth);
        }

        return [.. model.GroupsOfPolicies.Where(intervals.Contains).Select(GroupOf)];
    }

    // One row of charts for each level of the first factor, so that no chart has more lines than
    // can be told apart.
    private static IEnumerable<Group[]> Batches(
        List<Group> groups,
        StoredModel model,
        StoredModels stored
    )
    {
        if (model.Plan.Factors.Length <= 1)
            return groups.Chunk(Palette.Size);

        var byFirstLevel = groups.GroupBy(group => stored.Levels.Of(group.Label).First().Level);
        return byFirstLevel.SelectMany(level => level.Chunk(Palette.Size));
    }

    /// <summary>All the hazard charts share one scale.</summary>
    private static double HazardTop(List<Group> groups, DurationAxis durations)
    {
        var nearZero = durations.End / NearZeroDivisor;

        var hazards = new List<Estimate?>();
        foreach (var group in groups)
        {
            var wellObserved = group.Intervals.Where(row => row.AtRisk >= FewestAtRiskToScale);
            hazards.AddRange(wellObserved.Select(ObservedHazard));
            var fitted = FittedHazards(group, durations)
                .Where(point => point.Time > nearZero && point.Time <= durations.LastObserved);
            hazards.AddRange(fitted.Select(point => point.Hazard));
        }

        var peak = hazards.Max(hazard => hazard?.Value) ?? 0;
        return Headroom * Math.Max(LowestPeak, peak);
    }

    private static ChartRow Draw(Group[] groups, DurationAxis durations, double hazardTop)
    {
        var survival = DrawSurvival(groups, durations);
        var hazard = DrawHazard(groups, durations, hazardTop);
        var names = groups.Select(group =>
            group.Label == GroupedBook.Baseline ? "all policies" : group.Label
        );
        return new ChartRow(survival, hazard)
        {
            Legend = Palette.Legend(names),
            StaysOnOnePage = true,
        };
    }

    private static Drawing DrawSurvival(Group[] groups, DurationAxis durations)
    {
        var shares = Chart.Scale("Share still in force", "0%", 0, maximum: 1.02, step: 0.2);
        var chart = durations.NewChart("Survival by risk group", shares);
        foreach (var (colour, group) in groups.Index())
        {
            chart.Curve(colour, FittedSurvival(group, durations), durations.LastObserved);

            var observed = group.Intervals.Select(row => ((double)row.ToMonth, row.Survival));
            chart.Points(colour, observed);
        }

        return chart.Draw(Chart.Half, Height);
    }

    // Far past the data an upper limit can turn upwards, which survival itself cannot.
    private static IEnumerable<(double Time, Estimate? Survival)> FittedSurvival(
        Group group,
        DurationAxis durations
    )
    {
        var ceiling = 1.0;
        foreach (var time in durations.Times())
        {
            var survival = group.Curve.Survival(time);
            ceiling = Math.Min(ceiling, survival?.Upper ?? 1);
            yield return (
                time,
                survival?.Upper is null ? survival : survival with { Upper = ceiling }
            );
        }
    }

    private static Drawing DrawHazard(Group[] groups, DurationAxis durations, double top)
    {
        var hazards = Chart.Scale("Lapse hazard, per month", "0.0#%", 0, top);
        var chart = durations.NewChart("Hazard by risk group", hazards);

        var middleGroup = (groups.Length - 1) / 2.0;
        foreach (var (colour, group) in groups.Index())
        {
            chart.Curve(colour, FittedHazards(group, durations), durations.LastObserved);

            var nudge = (colour - middleGroup) * durations.End / NudgesAcrossAxis;
            var observed = group.Intervals.Select(row =>
                (Middle(row) + nudge, ObservedHazard(row))
            );
            chart.Points(colour, observed);
        }

        return chart.Draw(Chart.Half, Height);
    }

    private static double Middle(LifeRow interval) => (interval.FromMonth + interval.ToMonth) / 2.0;

    // A monthly hazard is too ragged to read here, so it is averaged as the points are: over each
    // interval, and then over each year.
    private static IEnumerable<(double Time, Estimate? Hazard)> FittedHazards(
        Group group,
        DurationAxis durations
    )
    {
        if (!group.IsByMonth)
            return durations.Times().Skip(1).Select(time => (time, group.Curve.Hazard(time)));

        List<(double From, double To)> spans =
        [
            .. group.Intervals.Select(row => (row.FromMonth, row.ToMonth)),
        ];
        while (spans[^1].To < durations.End)
            spans.Add((spans[^1].To, spans[^1].To + 12));

        Estimate? Average(double from, double to) =>
            HazardFor(group.Curve.LapseProbability(from, to), to - from);

        return spans.Select(span => ((span.From + span.To) / 2, Average(span.From, span.To)));
    }

    private static Estimate? ObservedHazard(LifeRow interval) =>
        HazardFor(interval.LapseRate, interval.ToMonth - interval.FromMonth);

    /// <summary>
    /// The constant hazard that would give a rate over some months, if below 100%.
    /// </summary>
    private static Estimate? HazardFor(Estimate? lapseRate, double months)
    {
        double? HazardOf(double? rate) => rate < 1 ? -Math.Log(1 - rate.Value) / months : null;

        if (lapseRate is null || HazardOf(lapseRate.Value) is not { } hazard)
            return null;

        return new Estimate(hazard, HazardOf(lapseRate.Lower), HazardOf(lapseRate.Upper));
    }

    private static Table Tabulate(List<Group> groups) =>
        new()
        {
            Headings =
            [
                "Risk group",
                "Months",
                "At risk",
                "Lapses",
                "Observed rate",
                "Fitted rate",
                "Observed survival",
                "Fitted survival",
            ],
            Rows = [.. groups.SelectMany(group => group.Intervals, Cells)],
        };

    private static string[] Cells(Group group, LifeRow interval)
    {
        var fittedRate = group.Curve.LapseProbability(interval.FromMonth, interval.ToMonth);
        return
        [
            group.Label,
            $"{interval.FromMonth}–{interval.ToMonth}",
            $"{interval.AtRisk:N0}",
            $"{interval.Lapses:N0}",
            WithLimits(interval.LapseRate, "0.0%"),
            Number(fittedRate?.Value, "0.0%"),
            Number(interval.Survival?.Value, "0.0%"),
            WithLimits(group.Curve.Survival(interval.ToMonth), "0.0%"),
        ];
    }

    private sealed record Group(
        string Label,
        Evaluator Curve,
        List<LifeRow> Intervals,
        bool IsByMonth
    );
}
