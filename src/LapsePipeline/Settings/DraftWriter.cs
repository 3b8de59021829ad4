using System.Text.Json;

namespace LapsePipeline.Settings;

/// <summary>Writes JSON a line at a time, since a serialiser cannot put comments in it.</summary>
internal sealed class DraftWriter
{
    private const int IndentWidth = 2;

    private readonly List<string> _lines = [];
    private int _depth;

    public string Text => string.Join('\n', _lines) + "\n";

    public static string ToJson(object value) => JsonSerializer.Serialize(value, Json.Settings);

    /// <summary>Like <c>"Active", "In force"</c>, without the brackets.</summary>
    public static string QuotedList(IEnumerable<string> texts) =>
        string.Join(", ", texts.Select(ToJson));

    public void Line(string text) => _lines.Add(new string(' ', IndentWidth * _depth) + text);

    /// <summary>
    /// A column's name may have a line break in it, which must not end the comment.
    /// </summary>
    public void Comment(string text) => Line($"// {text.ReplaceLineEndings(" ")}");

    public void Setting(string key, object value) =>
        Line($"\"{key}\": {ToJson(value is Enum ? $"{value}" : value)},");

    /// <summary>A setting that is commented out, for the user to take up.</summary>
    public void Suggestion(string key, string value) => Comment($"\"{key}\": {ToJson(value)},");

    /// <summary>The lines that follow are indented, until <see cref="Close"/>.</summary>
    public void Open(string line)
    {
        Line(line);
        _depth++;
    }

    public void Close(string line)
    {
        _depth--;
        Line(line);
    }

    public void DropLastComma() => _lines[^1] = _lines[^1].TrimEnd(',');
}
