using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Grouping.Levels;

/// <summary>The order that people expect of levels: Low before High, and B9 before B10.</summary>
internal static class NaturalOrder
{
    private const int LongestNumber = 20;

    private static readonly string[] OrderedWords =
    [
        "very low",
        "low",
        "medium",
        "mid",
        "high",
        "very high",
    ];

    public static IEnumerable<T> Sort<T>(IEnumerable<T> items, Func<T, string> label) =>
        items
            .OrderBy(item => WordRank(label(item)))
            .ThenBy(item => NumberReader.Parse(label(item)) ?? double.MaxValue)
            .ThenBy(item => WithPaddedEnding(label(item)), StringComparer.OrdinalIgnoreCase)
            .ThenBy(label, StringComparer.Ordinal);

    private static int WordRank(string label)
    {
        var rank = Array.FindIndex(OrderedWords, word => StudyPlan.Same(word, label));
        return rank >= 0 ? rank : int.MaxValue;
    }

    private static string WithPaddedEnding(string label)
    {
        var stem = label.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1;
        return stem == label.Length
            ? label
            : label[..stem] + label[stem..].PadLeft(LongestNumber, '0');
    }
}
