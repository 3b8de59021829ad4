using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Summaries;

namespace LapsePipeline.Worker.Terminal;

/// <summary>Only a few warnings of each kind, since every segment may raise the same one.</summary>
internal static class WarningView
{
    private const int ListedOfAKind = 4;

    public static void Print(Output output, IEnumerable<WarningRow> warnings)
    {
        foreach (var kind in ShownWarnings.Gathered(warnings).GroupBy(warning => warning.Code))
        {
            foreach (var warning in kind.Take(ListedOfAKind))
                output.Warning(Describe(warning));

            var unlisted = kind.Count() - ListedOfAKind;
            if (unlisted > 0)
                output.Warning($"  and {unlisted:N0} more [{kind.Key}] in the table run_warnings.");
        }
    }

    private static string Describe(WarningRow warning)
    {
        var segment = warning.Segment == Segment.All ? "" : $" {warning.Segment}";
        return $"Warning [{warning.Code}]{segment}: {warning.Message}";
    }
}
