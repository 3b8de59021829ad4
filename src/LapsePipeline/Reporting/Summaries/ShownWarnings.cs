using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Reporting.Summaries;

/// <summary>Stored warnings, as people are shown them.</summary>
internal static partial class ShownWarnings
{
    private const string OfDrift = "drift_";

    /// <summary>A segment's warnings of drift become one, with all of their codes.</summary>
    public static IEnumerable<WarningRow> Gathered(IEnumerable<WarningRow> warnings)
    {
        var byKind = warnings.ToLookup(warning =>
            warning.Code.StartsWith(OfDrift, StringComparison.Ordinal)
        );
        var drift = byKind[true]
            .GroupBy(warning => warning.Segment)
            .Select(alike => new WarningRow(
                alike.Key,
                string.Join(", ", alike.Select(warning => warning.Code).Distinct()),
                string.Join(' ', alike.Select(warning => warning.Message))
            ));
        return byKind[false].Concat(drift);
    }

    /// <summary>
    /// For a manager: a message up to its first sentence that names a setting, a table or a command.
    /// It is empty if that is the first.
    /// </summary>
    public static string InPlainWords(string message) =>
        string.Join(
            ' ',
            SentenceBreak().Split(message).TakeWhile(sentence => !TechnicalName().IsMatch(sentence))
        );

    [GeneratedRegex(@"(?<=\.) (?=[A-Z'])")]
    private static partial Regex SentenceBreak();

    [GeneratedRegex(
        @"\b(Study|Input|Source|Worker)\.[A-Z]|\bTiming\b|'lapse |\b(basis|table|in) [a-z]+_[a-z_]+[.,]"
    )]
    private static partial Regex TechnicalName();
}
