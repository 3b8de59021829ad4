using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>
/// The basis as it would have been set at earlier cut-offs, beside other ways of setting it.
/// </summary>
internal static class BasisRecordPanel
{
    public static Panel? Build(ReportedSegment segment)
    {
        var record = segment
            .Summary.BasisRecord.Where(trial => trial.Method != BasisMethod.Reference)
            .ToList();
        if (record.Count == 0)
            return null;

        var cutOffs = record.Select(trial => trial.CutOff).Distinct().ToList();
        string[] Cells(IGrouping<BasisMethod, BasisRecordRow> trials) =>
            [
                trials.Key.InWords(),
                .. cutOffs.Select(cutOff =>
                    Number(trials.FirstOrDefault(trial => trial.CutOff == cutOff)?.Ae?.Value, "0%")
                ),
                Number(trials.Average(trial => trial.Error), "0%"),
            ];

        return new Panel
        {
            Title = "How the basis would have done",
            Explanation =
                "Each way of setting it was tried at each date, on what was known then. "
                + "The figures are "
                + "actual against expected lapses in the year after. "
                + "The error adds up the gaps in each "
                + "policy year, as a share of all lapses, so lower is better.",
            OpenTable = new Table
            {
                Headings = ["Set on", .. cutOffs, "Mean error"],
                Rows = [.. record.GroupBy(trial => trial.Method).Select(Cells)],
            },
        };
    }
}
