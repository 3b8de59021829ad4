using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Statuses;

/// <summary>
/// What each status means. Only words with one plain meaning are built in: not codes, and not
/// "terminated".
/// </summary>
internal sealed class StatusWords
{
    private const string InForce =
        "inforce active live open current paidup reinstated premiumpaying";

    private const string Lapsed =
        "lapse lapsed surrender surrendered cancelled canceled cancellation withdrawn withdrawal";

    private const string OtherExit =
        "death dead died deceased deathclaim claim claimed "
        + "maturity matured expired expiry otherexit";

    private const string NeverStarted = "nottakenup ntu nottaken neverstarted notproceededwith";

    private const int MostSpellings = 1000;

    private static readonly Dictionary<string, PolicyStatus> Plain = MeaningsByKey(
        new StatusSettings()
    );

    private readonly Dictionary<string, PolicyStatus> _byKey;

    // Making a key allocates, so each spelling in the file is looked up once.
    private readonly Dictionary<string, PolicyStatus?> _bySpelling = [];

    private readonly MissingValues? _blankReasons;

    /// <param name="header">
    /// The status column. Where it gives a reason for leaving, a blank means that there is none.
    /// </param>
    public StatusWords(InputSettings input, string header)
    {
        _byKey = MeaningsByKey(input.Statuses);
        if (ColumnNames.IsExitReason(header))
            _blankReasons = new MissingValues(input.MissingValues);
    }

    public static IEnumerable<string> BuiltIn => Plain.Keys;

    /// <summary>Null unless the word is built in.</summary>
    public static PolicyStatus? PlainMeaning(string word) =>
        Plain.TryGetValue(StatusText.Key(word), out var meaning) ? meaning : null;

    /// <summary>Whether a status says that the policy ended, and not how.</summary>
    private static bool DefersToReason(string status) =>
        StatusText.Key(status) is "terminated" or "inactive" or "closed" or "ended" or "exited";

    /// <summary>
    /// Whether this is a blank in a column of reasons for leaving. Beside a blank exit date, that
    /// means in force.
    /// </summary>
    public bool IsBlankReason(ReadOnlySpan<char> status) =>
        _blankReasons is not null && _blankReasons.ContainsOrIsNone(status);

    /// <summary>What a status and its reason mean together. Null if that is not known.</summary>
    public PolicyStatus? Meaning(ReadOnlySpan<char> status, ReadOnlySpan<char> reason)
    {
        var stated = Meaning(status);
        if (reason.IsEmpty)
            return stated;

        // "Cancelled" for the reason "Death" is no lapse, nor is it for "Not taken up".
        var cause = Meaning(reason);
        var isCauseNoLapse = cause is PolicyStatus.OtherExit or PolicyStatus.NeverStarted;
        if (stated == PolicyStatus.Lapsed && isCauseNoLapse)
            return cause;

        // "Terminated" means what its reason says.
        var isCauseAnExit = cause is not (null or PolicyStatus.InForce);
        if (stated is null && isCauseAnExit && DefersToReason(status.ToString()))
            return cause;

        return stated;
    }

    /// <summary>Null if the word is not known.</summary>
    public PolicyStatus? Meaning(ReadOnlySpan<char> text)
    {
        if (_bySpelling.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var known))
            return known;

        var spelling = text.ToString();
        var isKnown = _byKey.TryGetValue(StatusText.Key(spelling), out var status);
        PolicyStatus? meaning = isKnown ? status : null;
        if (_bySpelling.Count < MostSpellings)
            _bySpelling[spelling] = meaning;

        return meaning;
    }

    // A list in the settings replaces that meaning's own words. It is added last, so that it can
    // also take a word from another meaning: "Lapsed": ["expired"].
    private static Dictionary<string, PolicyStatus> MeaningsByKey(StatusSettings mapped)
    {
        var meanings = new Dictionary<string, PolicyStatus>();
        if (mapped.InForce is null)
            Add(InForce.Split(' '), PolicyStatus.InForce);
        if (mapped.Lapsed is null)
            Add(Lapsed.Split(' '), PolicyStatus.Lapsed);
        if (mapped.OtherExit is null)
            Add(OtherExit.Split(' '), PolicyStatus.OtherExit);
        if (mapped.NeverStarted is null)
            Add(NeverStarted.Split(' '), PolicyStatus.NeverStarted);

        Add(mapped.InForce ?? [], PolicyStatus.InForce);
        Add(mapped.Lapsed ?? [], PolicyStatus.Lapsed);
        Add(mapped.OtherExit ?? [], PolicyStatus.OtherExit);
        Add(mapped.NeverStarted ?? [], PolicyStatus.NeverStarted);
        return meanings;

        void Add(string[] words, PolicyStatus status)
        {
            foreach (var word in words)
                meanings[StatusText.Key(word)] = status;
        }
    }
}
