namespace LapsePipeline.Intake;

/// <summary>The ways in which programs write "no value".</summary>
internal sealed class MissingValues
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _words;
    private readonly bool[] _firstCharacters = new bool[128];

    public MissingValues(string[]? configured)
    {
        Words = [.. (configured ?? ["NA", "N/A", "N.A.", "#N/A", "<NA>", "NULL", "(null)", "<null>", "NaN", "NaT", "\\N", ".", "-", "--"]).Select(word => word.Trim())];
        _words = Words.ToHashSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var word in Words.Where(word => word.Length > 0)) _firstCharacters[char.ToUpperInvariant(word[0]) & 127] = _firstCharacters[char.ToLowerInvariant(word[0]) & 127] = true;
    }

    public string[] Words { get; }

    /// <summary>Words that may be a level, as in rider = None, but are never a date or a number.</summary>
    public static string[] NoneWords { get; } = ["none", "nil"];

    public bool Contains(ReadOnlySpan<char> text) => text.IsEmpty || (_firstCharacters[text[0] & 127] && _words.Contains(text));

    public bool ContainsOrIsNone(ReadOnlySpan<char> text) =>
        Contains(text) || (text[0] is 'n' or 'N' && NoneWords.Contains(text.ToString(), StringComparer.OrdinalIgnoreCase));
}
