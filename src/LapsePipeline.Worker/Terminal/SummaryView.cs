using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting;
using LapsePipeline.Reporting.FirstScreen;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Worker.Terminal;

/// <summary>A run's summary, for reading.</summary>
internal sealed class SummaryView(Output output, RunSummary summary)
{
    /// <summary>With more than this, only the whole book is in full, above an overview.</summary>
    private const int SegmentsInFull = 6;
    private const int ListedSegments = 30;
    private const int ListedGroups = 60;
    private const int ListedReasons = 5;

    /// <summary>Warnings that a load has just printed.</summary>
    public IReadOnlyList<Warning> AlreadySaid { get; init; } = [];

    /// <param name="furtherWarnings">Those that hold today, beside those stored.</param>
    public void Print(IEnumerable<Warning> furtherWarnings)
    {
        if (output.IsJson)
            return;

        var labels = summary.SegmentLabels();
        var hasOverview = labels.Count > SegmentsInFull;
        var labelsInFull = hasOverview ? labels.Take(1) : labels;
        var inFull = labelsInFull.Select(summary.Segment).ToList();

        PrintHeading();
        output.Line(summary.Account.Sentence());
        foreach (var segment in inFull)
            PrintSegment(segment, isNamed: labels.Count > 1 || segment.Segment != Segment.All);

        if (hasOverview)
            PrintOverview([.. labels.Skip(1)]);

        PrintFootnotes(inFull);
        PrintWarnings(labels, furtherWarnings);
    }

    private void PrintHeading()
    {
        var run = summary.Run;
        var standing = run switch
        {
            { IsWithdrawn: true } => " (withdrawn)",
            { IsHeld: true } => " (held)",
            _ => "",
        };
        output.Heading($"Run {run.RunId}, cut-off {run.CutOff}{standing}");
    }

    private void PrintSegment(SegmentSummary segment, bool isNamed)
    {
        output.Line();
        if (isNamed)
            output.Heading($"Segment {segment.Segment}");
        foreach (var tile in Tiles.Of(segment))
        {
            output.Heading($"{tile.Name}: {tile.Figure}");
            output.Line($"  {tile.Context}");
        }

        output.Line();
        if (segment.Model is null)
        {
            output.Line("No model could be fitted.");
            return;
        }

        output.Line(DescribeModel(segment.Model));
        PrintGroups(segment.Groups);

        if (segment.HasTrend)
            output.Line(Findings.TrendBaseline);

        if (segment.HasMediansOnly)
            output.Line(Findings.MediansOnly);

        if (segment.Forecast is not null && segment.Forecast != segment.NextYear)
            output.Line(DescribeForecast(segment.Forecast));

        if (segment.TrackRecord.Count > 0)
            output.Line(Findings.TrackRecord(segment.TrackRecord));
        foreach (var sentence in Findings.Outlook(segment))
            output.Line(sentence);
    }

    private static string DescribeModel(ModelRow model)
    {
        var role = model.IsChosen ? "Best model" : "Model";
        var aic = model.Aic is null ? "" : $", AIC {model.Aic:N1}";
        var discrepancy = model.Discrepancy is null
            ? ""
            : $", discrepancy {model.Discrepancy:0.000}";
        return $"{role}: {ModelName(model)}{aic}{discrepancy}";
    }

    private static string DescribeForecast(ForecastTotalRow forecast)
    {
        var lapses = WithLimits(forecast.ExpectedLapses, "N0");
        return $"Next {forecast.MonthsAhead} months: "
            + $"{lapses} lapses among {forecast.Policies:N0} in force.";
    }

    private void PrintGroups(IReadOnlyList<GroupSummary> groups)
    {
        // Beside other groups, the baseline is a yardstick and has no policies of its own.
        List<string[]> rows = groups is [var everyone]
            ? [GroupCells(everyone, $"{everyone.Policies:N0}")]
            :
            [
                .. groups
                    .Skip(1)
                    .Take(ListedGroups)
                    .Select(group => GroupCells(group, $"{group.Policies:N0}")),
                GroupCells(groups[0], policies: ""),
            ];
        string[] headings =
        [
            "Risk group",
            "Policies",
            "Median months (95%)",
            "Index",
            "Risk score",
            "Over models",
        ];
        var columns = groups.Any(HasRivals) ? headings.Length : headings.Length - 1;
        output.Table(headings[..columns], rows.Select(cells => cells[..columns]));

        var unlisted = groups.Count - rows.Count;
        if (unlisted > 0)
            output.Line($"  and {unlisted:N0} more groups in the table lifetimes.");

        var reasons = groups
            .Where(group => !group.IsNever())
            .Select(group => ReasonOf(group, isNamed: groups.Count > 1))
            .OfType<string>()
            .Distinct();
        foreach (var reason in reasons.Take(ListedReasons))
            output.Line($"  {Unknown} {reason}");
    }

    // The words for a median beyond any lifetime are about one group. Other reasons name theirs.
    private static string? ReasonOf(GroupSummary group, bool isNamed) =>
        isNamed
        && group is { MedianMonths.Value: > Foundations.Limits.LongestLifetime, Reason: { } why }
            ? $"{group.RiskGroup}: {why}"
            : group.Reason;

    private static bool HasRivals(GroupSummary group) => group.Range()?.Models > 1;

    private static string RatioAlone(Estimate? ratio) =>
        IsTooUncertain(ratio) ? TooUncertain : Number(ratio?.Value, "0.00");

    private static string[] GroupCells(GroupSummary group, string policies) =>
        [
            group.RiskGroup,
            policies,
            group.Median("N2") + Mark(group),
            RatioAlone(group.LapseIndex),
            RatioAlone(group.RiskScore),
            group.Range()?.Briefly() ?? "",
        ];

    private void PrintOverview(List<string> labels)
    {
        var listed = labels.Count > ListedSegments ? $", of which the first {ListedSegments}" : "";
        output.Line();
        output.Heading(
            $"{labels.Count:N0} segments{listed}. For one in full: lapse show --segment LABEL"
        );
        output.Table(
            ["Segment", "Best model", "Policies", "Own median, months (95%)"],
            labels.Take(ListedSegments).Select(summary.Segment).Select(OverviewCells),
            textColumns: 2
        );
    }

    private static string[] OverviewCells(SegmentSummary segment)
    {
        var model = segment.Model is null ? "none fitted" : ModelName(segment.Model);
        return [segment.Segment, model, $"{segment.Policies:N0}", segment.Lifetime.Briefly()];
    }

    private void PrintFootnotes(List<SegmentSummary> inFull)
    {
        output.Line();

        var groups = inFull.SelectMany(segment => segment.Groups);
        var marks = groups.Select(Mark).ToHashSet();
        if (marks.Contains('*'))
            output.Line(
                $"* beyond the months observed, so it rests on the model's tail. {Rivalry(groups)}"
            );
        if (groups.Any(IsVague))
            output.Line($"{TooUncertain}: the 95% limits lie over a hundredfold apart.");
        if (marks.Contains('!'))
            output.Line("! ruled out by the group's own life table; see observed_lifetimes.");

        var withIndices = inFull.Find(segment => segment.Groups.Count > 1);
        if (withIndices?.IndexMonth is { } month)
        {
            output.Line(
                $"Index (odds) and risk score (hazard) are against the baseline, at month {month}."
            );
        }
    }

    private static bool IsVague(GroupSummary group) =>
        InWords(group.MedianMonths) == TooUncertain
        || IsTooUncertain(group.LapseIndex)
        || IsTooUncertain(group.RiskScore);

    private static string Rivalry(IEnumerable<GroupSummary> groups) =>
        groups.Any(HasRivals)
            ? "Over models: its range under those that fit about as well, or better."
            : "No other fitted model comes close.";

    private void PrintWarnings(IReadOnlyList<string> labels, IEnumerable<Warning> furtherWarnings)
    {
        var stored = summary.Warnings.Where(warning =>
            warning.Segment == Segment.All || labels.Contains(warning.Segment)
        );
        var further = furtherWarnings.Select(warning => new WarningRow(
            Segment.All,
            warning.Code,
            warning.Message
        ));
        WarningView.Print(output, stored.Union(further).Where(IsUnsaid));
    }

    private bool IsUnsaid(WarningRow row) =>
        !AlreadySaid.Contains(new Warning(row.Code, row.Message));

    private static string ModelName(ModelRow model) =>
        $"{model.Key.Model} ({model.Key.Distribution})";

    // A space stands in for a mark, so that the digits line up.
    private static char Mark(GroupSummary group) =>
        group switch
        {
            { IsContradicted: true } => '!',
            { IsExtrapolated: true } => '*',
            _ => ' ',
        };
}
