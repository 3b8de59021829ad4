namespace LapsePipeline.Survival;

internal readonly record struct TermPart(string Factor, bool IsTrend);

/// <summary>A main effect, a trend, or the product of several.</summary>
internal sealed record Term(TermPart[] Parts)
{
    /// <summary>As results name it: <c>trend(age):score</c> is <c>age:score</c>.</summary>
    public string Name => string.Join(':', Parts.Select(part => part.Factor));

    public static Term Parse(string text) => new([.. text.Split(':', StringSplitOptions.TrimEntries).Select(ParsePart)]);

    private static TermPart ParsePart(string text) =>
        text.StartsWith("trend(", StringComparison.OrdinalIgnoreCase) && text.EndsWith(')') ? new TermPart(text[6..^1].Trim(), true) : new TermPart(text, false);
}
