using System.Text.RegularExpressions;

namespace LapsePipeline.Settings;

/// <summary>Names a proposed factor, and writes it as a line of settings.</summary>
internal static partial class FactorDraft
{
    /// <summary>Named after its column, or by its position if the header is no fit name.</summary>
    public static FactorSettings For(string header, int position)
    {
        var named = new FactorSettings { Name = header };
        var isFit = PlainName().IsMatch(header) && !FactorRules.Problems(named, key: "").Any();
        return isFit ? named : new() { Name = $"column_{position + 1}", Column = header };
    }

    public static string OnOneLine(FactorSettings factor)
    {
        List<string> keys = [$"\"Name\": {DraftWriter.ToJson(factor.Name)}"];
        if (factor.Column is not null)
            keys.Add($"\"Column\": {DraftWriter.ToJson(factor.Column)}");
        if (factor.Bands is not null)
            keys.Add($"\"Bands\": [{string.Join(", ", factor.Bands)}]");
        if (factor.Labels is not null)
            keys.Add($"\"Labels\": [{DraftWriter.QuotedList(factor.Labels)}]");
        if (factor.Levels is not null)
            keys.Add($"\"Levels\": [{DraftWriter.QuotedList(factor.Levels)}]");
        if (factor.Other is not null)
            keys.Add($"\"Other\": {DraftWriter.ToJson(factor.Other)}");
        if (factor.Timing is not null)
            keys.Add($"\"Timing\": \"{factor.Timing}\"");
        if (factor.Missing != MissingRule.LeaveOut)
            keys.Add($"\"Missing\": \"{factor.Missing}\"");
        return $"{{ {string.Join(", ", keys)} }},";
    }

    [GeneratedRegex(@"^[\p{L}\p{N}_. -]+$")]
    private static partial Regex PlainName();
}
