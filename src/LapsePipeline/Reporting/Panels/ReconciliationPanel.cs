using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;

namespace LapsePipeline.Reporting.Panels;

/// <summary>What became of every policy in the data. It appears once, not by segment.</summary>
internal static class ReconciliationPanel
{
    public static Panel Build(PolicyAccount account)
    {
        List<string[]> rows =
        [
            ["analysed", $"{account.Analysed:N0}"],
        ];
        if (account.ByMonthOnly > 0)
            rows.Add([PolicyAccount.InMonthsOnly, $"{account.ByMonthOnly:N0}"]);
        foreach (var part in account.LeftOut)
            rows.Add([part.Why, $"{part.Policies:N0}"]);
        rows.Add(["in the data", $"{account.Total:N0}"]);

        return new Panel
        {
            Title = "Every policy accounted for",
            OpenTable = new Table { Headings = ["Outcome", "Policies"], Rows = rows },
        };
    }
}
