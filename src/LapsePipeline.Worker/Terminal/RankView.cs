using LapsePipeline.Ranking;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Worker.Terminal;

/// <summary>The top of a call list, and how such a list would have done.</summary>
internal static class RankView
{
    public static void Print(Output output, CallList list, int months, List<RankedPolicy> shown)
    {
        output.Heading(
            $"{list.Count:N0} policies in force at {list.CutOff.Iso()}. "
                + $"About {list.ExpectedLapses:N0} will lapse within {months} month(s)."
        );
        output.Line(
            $"Ranked by time in force{string.Concat(list.Columns.Select(column => $", {column}"))}."
        );
        foreach (var leak in list.Leaks)
            output.Line(
                $"Left out, since it gives the outcome away: {leak.Column} {leak.Reason}.".ReplaceLineEndings(
                    " "
                )
            );

        if (shown.Count > 0)
            PrintPolicies(output, shown);
        if (list.Record is { } record)
            PrintRecord(output, record);

        output.Line();
        foreach (var warning in list.Warnings)
            output.Warning($"Warning [{warning.Code}]: {warning.Message}");
    }

    private static void PrintPolicies(Output output, List<RankedPolicy> policies)
    {
        string[] headings =
        [
            "Policy",
            "Reasons, as multiples of the average risk",
            "Chance",
            "Amount at risk",
        ];
        var columns = policies.Exists(policy => policy.AmountAtRisk is not null)
            ? headings.Length
            : headings.Length - 1;

        string[] Cells(RankedPolicy policy) =>
            [
                policy.PolicyId,
                policy.Reasons,
                $"{policy.LapseProbability:0.0%}",
                Number(policy.AmountAtRisk, "N0"),
            ];

        output.Line();
        output.Table(
            headings[..columns],
            policies.Select(policy => Cells(policy)[..columns]),
            textColumns: 2
        );
    }

    private static void PrintRecord(Output output, RankingRecord record)
    {
        static string[] Cells(RankedTenth tenth) =>
            [
                $"{tenth.Tenth}",
                $"{tenth.ExpectedLapses:N0}",
                $"{tenth.ActualLapses:N0}",
                $"{tenth.Lift:0.00}",
            ];

        output.Line();
        output.Heading($"How a list made on {record.CutOff.Iso()} would have done");
        output.Line(
            $"AUC {WithLimits(record.Auc, "0.000")}, where 0.5 is chance. "
                + $"{record.ActualLapses:N0} lapsed, against {record.ExpectedLapses:N0} expected."
        );
        output.Table(["Tenth", "Expected", "Lapsed", "Lift"], record.Tenths.Select(Cells));
    }
}
