using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>The persistency triangle: entry years down, and policy months across.</summary>
internal static class PersistencyPanel
{
    private const int FewPolicies = 30;

    public static Panel? Build(ReportedSegment segment)
    {
        var rows = segment.Persistency.ToLookup(row => row.IsByYear());
        if (rows.Count == 0)
            return null;

        var hasAmounts = rows[true].Any(row => row.Measure == Measure.Amount);
        return new Panel
        {
            Title = "Persistency",
            Explanation =
                "The share of each year's policies that lasted through a policy month, among those "
                + "that could have. Deaths and other exits are left out. Read down a column to "
                + "see whether newer business lasts better. "
                + "A star marks a share of under half of its row's policies, or of under "
                + $"{FewPolicies}."
                + (hasAmounts ? " The share by amount is in brackets." : ""),
            OpenTable = Triangle("Entry year", [.. rows[true]]),
            FoldedTable = Triangle("Entry month", [.. rows[false]]),
            FoldedTitle = "By entry month",
        };
    }

    private static Table Triangle(string heading, List<PersistencyRow> rows)
    {
        var months = rows.Select(row => row.Month).Distinct().Order().ToList();

        string[] Line(IGrouping<string, PersistencyRow> period)
        {
            var byMonth = period.ToLookup(row => row.Month);
            var policies = period.Max(row => row.Policies);
            return
            [
                period.Key,
                $"{policies:N0}",
                .. months.Select(month =>
                    Cell([.. byMonth[month]]) + Mark(byMonth[month], policies)
                ),
            ];
        }

        return new Table
        {
            Headings = [heading, "Policies", .. months.Select(month => $"{Ordinal(month)} month")],
            Rows = [.. rows.GroupBy(row => row.EntryPeriod).Select(Line)],
        };
    }

    private static string Mark(IEnumerable<PersistencyRow> measures, long ofPeriod) =>
        measures.Any(row => row.Policies < Math.Max(FewPolicies, ofPeriod / 2.0)) ? "*" : "";

    private static string Cell(List<PersistencyRow> measures) =>
        measures switch
        {
            [var count, var amount] =>
                $"{count.Persistency.Value:0.0%} ({amount.Persistency.Value:0.0%})",
            [var count] => $"{count.Persistency.Value:0.0%}",
            _ => "",
        };
}
