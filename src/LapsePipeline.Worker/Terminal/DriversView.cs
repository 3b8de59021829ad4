using LapsePipeline.Drivers;
using LapsePipeline.Settings;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Worker.Terminal;

/// <summary>The ranking of columns, what was left out of it, and the settings to paste.</summary>
internal sealed class DriversView(Output output, DriverReport report, StudySettings study)
{
    // The rate of a smaller level is too uncertain to stand for its column.
    private const int FewestPoliciesQuoted = 100;

    /// <param name="isStored">False if an extract was examined.</param>
    public void Print(bool isStored)
    {
        PrintHeading();
        if (report.Ranking.Count > 0)
            PrintRanking();

        PrintLeaks();
        PrintSkipped();
        if (isStored)
        {
            output.Line(
                "Only the stored columns were examined. To examine every column of an extract, "
                    + $"storing nothing: lapse drivers {report.File}\n"
            );
        }

        if (report.Factors.Count > 0)
            PrintProposal(isStored);
        else
            output.Heading("No column examined is worth a factor, so there is nothing to paste.");
    }

    private static string[] Cells(RankedColumn column) =>
        [
            column.Column,
            Describe(column),
            Number(column.Gain?.Value, "#,0.0;-#,0.0;0.0"),
            Number(column.Gain?.StandardError, "N1"),
        ];

    private static string Describe(RankedColumn column) =>
        column.Finding switch
        {
            Finding.Driver => $"matters: {Contrast(column.Levels)}",
            Finding.Slight => "too slight to use",
            Finding.Copy => $"repeats {column.CopyOf}",
            _ => "within chance",
        };

    private static string Contrast(IReadOnlyList<LevelEffect> levels)
    {
        var large = levels.Where(level => level.Policies >= FewestPoliciesQuoted).ToList();
        var quoted = large.Count > 1 ? large : levels;
        var ordered = quoted.OrderBy(level => level.RelativeRate).ToList();
        var ratio = ordered[^1].RelativeRate / ordered[0].RelativeRate;
        return $"{ordered[^1].Level} has {ratio:0.00} times the rate of {ordered[0].Level}";
    }

    private void PrintHeading()
    {
        var upTo = report.CutOff is { } cutOff ? $" up to {cutOff.Iso()}" : "";
        output.Heading(
            $"{report.Policies:N0} policies observed, with {report.Lapses:N0} lapses{upTo}"
        );
        if (report.IsSample)
            output.Line($"They are a sample of the book's {report.PoliciesInBook:N0}.");

        foreach (var warning in report.Warnings)
            output.Warning($"Warning [{warning.Code}]: {warning.Message}");
        output.Line();
    }

    private void PrintRanking()
    {
        output.Table(
            ["Column", "Finding", "Gain", "±"],
            report.Ranking.Select(Cells),
            textColumns: 2
        );
        output.Line(
            "Gain is the rise in log-likelihood on policies held out, beyond duration and the "
                + "columns above that matter. ± is its standard error.\n"
        );
    }

    private void PrintLeaks()
    {
        if (report.Leaks.Count == 0)
            return;

        output.Warning("These give the outcome away, so do not use them as factors:");
        foreach (var leak in report.Leaks)
            output.Warning($"  {leak.Column} {leak.Reason}".ReplaceLineEndings(" "));
        output.Line();
    }

    private void PrintSkipped()
    {
        if (report.Skipped.Count == 0)
            return;

        output.Line("Not examined:");
        foreach (var column in report.Skipped)
            output.Line($"  {column.Column} {column.Reason}".ReplaceLineEndings(" "));
        output.Line();
    }

    private void PrintProposal(bool isStored)
    {
        output.Line("Check that each of these is as it was when the policy began.");
        if (study.Models is not null || study.SegmentBy is not null)
            output.Line("Study.Models and Study.SegmentBy must not name a factor that you remove.");

        var next = isStored ? "lapse run" : $"lapse run {report.File}";
        output.Heading($"Paste this into \"Study\" in place of any \"Factors\", then: {next}");
        output.Verbatim(PrintableJson.Of(FactorProposal.Of(report)));
    }
}
