using System.Text.Json.Serialization;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>Something that an extract's values cannot decide.</summary>
/// <param name="Key">The setting under Input that answers it, such as Columns.LapseDate.</param>
/// <param name="Options">The likeliest first. An empty one means "none".</param>
internal sealed record Question(string Key, string Text, IReadOnlyList<string> Options)
{
    public const string StatusKey = nameof(InputSettings.Statuses);

    private static readonly PolicyStatus[] MeaningsOfLeavers =
    [
        PolicyStatus.Lapsed,
        PolicyStatus.OtherExit,
        PolicyStatus.NeverStarted,
        PolicyStatus.InForce,
    ];

    private static readonly PolicyStatus[] MeaningsOfStayers =
    [
        PolicyStatus.InForce,
        PolicyStatus.NeverStarted,
        PolicyStatus.Lapsed,
        PolicyStatus.OtherExit,
    ];

    /// <summary>The status whose meaning is asked. Null for any other question.</summary>
    public string? Status { get; init; }

    /// <summary>
    /// What each option would count. Empty where that is not known, or is the same for all.
    /// </summary>
    public Dictionary<string, string> Outcomes { get; init; } = [];

    /// <summary>The option that the rest of the draft takes for granted.</summary>
    [JsonIgnore]
    public string Assumed { get; init; } = Options[0];

    /// <summary>A sentence for each of <see cref="Outcomes"/>.</summary>
    [JsonIgnore]
    public IEnumerable<string> Consequences =>
        Outcomes.Select(outcome => $"With {DraftWriter.ToJson(outcome.Key)}: {outcome.Value}.");

    [JsonIgnore]
    public string Setting => $"Input.{Key}";

    /// <summary>Like <c>"left_on" or "died_on"</c>.</summary>
    [JsonIgnore]
    public string Candidates => string.Join(" or ", Options.Select(DraftWriter.ToJson));

    public static string KeyOf(string part) => $"{nameof(InputSettings.Columns)}.{part}";

    public static Question AboutStatus(string column, string status, string evidence, bool hasLeft)
    {
        var options = hasLeft ? MeaningsOfLeavers : MeaningsOfStayers;
        var text = $"What does {DraftWriter.ToJson(status)} in '{column}' mean ({evidence})?";
        return new Question(StatusKey, text, [.. options.Select(option => $"{option}")])
        {
            Status = status,
        };
    }
}
