using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>What each value of the status column means, as the lists of Input.Statuses.</summary>
internal sealed class StatusMeanings(string column)
{
    /// <summary>The meanings that a status can have, in the order of their lists.</summary>
    public static readonly PolicyStatus[] Stated =
    [
        PolicyStatus.InForce,
        PolicyStatus.Lapsed,
        PolicyStatus.OtherExit,
        PolicyStatus.NeverStarted,
    ];

    // A list replaces the built-in words, and next month may bring the first death or maturity.
    private static readonly string[] UsualWords =
    [
        "Active",
        "In force",
        "Lapsed",
        "Surrendered",
        "Death",
        "Matured",
        "Not taken up",
    ];

    private readonly OrderedDictionary<string, (string Word, PolicyStatus Meaning)> _byKey = [];

    public string Column => column;

    public static string[] ListOf(StatusSettings lists, PolicyStatus meaning) =>
        meaning switch
        {
            PolicyStatus.InForce => lists.InForce,
            PolicyStatus.Lapsed => lists.Lapsed,
            PolicyStatus.OtherExit => lists.OtherExit,
            _ => lists.NeverStarted,
        } ?? [];

    public void Add(string word, PolicyStatus meaning) =>
        _byKey.TryAdd(StatusText.Key(word), (word, meaning));

    public PolicyStatus? Of(string word) =>
        _byKey.TryGetValue(StatusText.Key(word), out var known) ? known.Meaning : null;

    /// <summary>
    /// Those that were seen, then those that the user listed, then the usual ones.
    /// </summary>
    public StatusSettings Lists(StatusSettings given) => Lists(given, UsualWords);

    /// <summary>For reading the rows that the sample lacked.</summary>
    public StatusSettings WithBuiltInWords(StatusSettings given) =>
        Lists(given, StatusWords.BuiltIn);

    /// <summary>Like <c>In force: "A" (1,204). Lapsed: "L" (310). Other exits: none.</c></summary>
    public string Summary(Dictionary<string, long> rowsByWord)
    {
        string Counted(PolicyStatus meaning)
        {
            var words = rowsByWord
                .Where(word => Of(word.Key) == meaning)
                .OrderByDescending(word => word.Value);
            var counted = words.Select(word => $"{DraftWriter.ToJson(word.Key)} ({word.Value:N0})");
            return string.Join(", ", counted.DefaultIfEmpty("none"));
        }

        var hasNeverStarted = rowsByWord.Keys.Any(word => Of(word) == PolicyStatus.NeverStarted);
        return $"In force: {Counted(PolicyStatus.InForce)}. Lapsed: "
            + $"{Counted(PolicyStatus.Lapsed)}. "
            + $"Other exits: {Counted(PolicyStatus.OtherExit)}."
            + (hasNeverStarted ? $" Never taken up: {Counted(PolicyStatus.NeverStarted)}." : "");
    }

    private StatusSettings Lists(StatusSettings given, IEnumerable<string> plainWords)
    {
        var listed = Stated.SelectMany(
            meaning => ListOf(given, meaning),
            (meaning, word) => (Word: word, Meaning: meaning)
        );
        var plain = plainWords.Select(word =>
            (Word: word, Meaning: StatusWords.PlainMeaning(word).GetValueOrDefault())
        );
        var all = _byKey
            .Values.Concat(listed)
            .Concat(plain)
            .DistinctBy(status => StatusText.Key(status.Word));
        var words = all.ToLookup(status => status.Meaning, status => status.Word);
        return new StatusSettings
        {
            InForce = [.. words[PolicyStatus.InForce]],
            Lapsed = [.. words[PolicyStatus.Lapsed]],
            OtherExit = [.. words[PolicyStatus.OtherExit]],
            NeverStarted = [.. words[PolicyStatus.NeverStarted]],
        };
    }
}
