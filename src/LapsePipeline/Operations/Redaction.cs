using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LapsePipeline.Intake.Rejects;

namespace LapsePipeline.Operations;

/// <summary>
/// Takes ids out of messages. An id is looked for as a whole word, so P1 leaves P12 alone. One that
/// could be a count or an ordinary word, such as 12, is looked for only in quotes.
/// </summary>
internal sealed class Redaction(IEnumerable<string> ids)
{
    public const string Mark = "[erased]";

    private const int ShortestUnmistakable = 5;

    // The program's own words, which it reads back.
    private static readonly string[] FixedProperties = ["status", "code", "loaded_at"];

    private readonly Regex _mention = new(
        string.Join('|', ids.OrderByDescending(id => id.Length).SelectMany(Patterns))
    );

    public bool IsMentionedIn(ReadOnlySpan<char> text) => _mention.IsMatch(text);

    public string Of(string text) => _mention.Replace(text, Mark);

    /// <summary>Only its strings change. It comes back as it was if none does.</summary>
    public string OfJson(string json)
    {
        var document = JsonNode.Parse(json);
        var mentions = Strings(document).Where(text => IsMentionedIn(text.ToString())).ToList();
        foreach (var text in mentions)
            text.ReplaceWith(Of(text.ToString()));

        return mentions.Count == 0 ? json : document?.ToJsonString(Json.Output) ?? json;
    }

    private static IEnumerable<JsonNode> Strings(JsonNode? node) =>
        node switch
        {
            JsonObject members => members
                .Where(member => !FixedProperties.Contains(member.Key))
                .SelectMany(member => Strings(member.Value)),
            JsonArray items => items.SelectMany(Strings),
            JsonValue value when value.TryGetValue(out string? _) => [value],
            _ => [],
        };

    private static IEnumerable<string> Patterns(string id)
    {
        var literal = Regex.Escape(id);
        var isMixed = id.Any(char.IsLetter) && id.Any(char.IsDigit);
        if (isMixed || id.Length >= ShortestUnmistakable)
            yield return $@"(?<![\p{{L}}\p{{N}}]){literal}(?![\p{{L}}\p{{N}}])";
        else
            yield return $"(?<='){literal}(?=['@])";

        // A reject quotes only the start of a long value.
        var quoted = RowProblem.Quote(id).Trim('\'');
        if (quoted.EndsWith('…'))
            yield return Regex.Escape(quoted);
    }
}
