using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Configuration;

namespace LapsePipeline.Settings;

/// <summary>
/// Reads the settings file and the LAPSE_ environment variables, and binds them strictly.
/// </summary>
/// <param name="path">Null for lapse.json in the working directory, if there is one.</param>
/// <param name="dataDirectory">From the command line; it wins over everything.</param>
internal sealed class SettingsFile(string? path, string? dataDirectory = null)
{
    public const string DefaultName = "lapse.json";

    private const string NoSettings = "{}";

    private static readonly JsonDocumentOptions Lenient = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    public string Name => path ?? DefaultName;

    public void Bind(LapseSettings settings)
    {
        if (path is not null && !File.Exists(path))
        {
            throw LapseException.Usage(
                $"The settings file {path} does not exist. "
                    + "Check --config, or draft one with 'lapse init FILE'."
            );
        }

        var written = Parse(ReadJson());
        var file = OpenChoices.Without(written);
        var variables = SettingsVariables.Read();
        List<string> problems = [.. SettingsShape.Problems(file), .. variables.Problems()];
        if (problems.Count > 0)
            throw Invalid(problems);

        variables.Override(file).Bind(settings);
        settings.Unsettled = OpenChoices.In(variables.Override(written));
        ResolvePaths(settings);
    }

    /// <summary>
    /// The file's top-level entries other than Input and Study, each as one line of JSON.
    /// </summary>
    public IEnumerable<string> OtherSections()
    {
        using var document = JsonDocument.Parse(ReadJson(), Lenient);
        var lines = new List<string>();
        foreach (var section in document.RootElement.EnumerateObject())
        {
            if (section.Name.ToUpperInvariant() is "INPUT" or "STUDY")
                continue;

            var value = JsonSerializer.Serialize(section.Value, Json.Settings);
            lines.Add($"\"{section.Name}\": {value}");
        }

        return lines;
    }

    public LapseException Invalid(IEnumerable<string> problems)
    {
        var source = File.Exists(Name) ? Name : "Settings";
        return LapseException.Usage($"{source}: {string.Join("\n  ", problems)}");
    }

    private string ReadJson()
    {
        if (!File.Exists(Name))
            return NoSettings;

        var bytes = File.ReadAllBytes(Name);
        var encoding = TextEncodings.Detect(bytes, configured: null).Encoding;
        using var reader = new StreamReader(new MemoryStream(bytes), encoding);
        var json = reader.ReadToEnd();
        return string.IsNullOrWhiteSpace(json) ? NoSettings : json;
    }

    private IConfigurationRoot Parse(string json)
    {
        try
        {
            var stream = new MemoryStream(Encoding.UTF8.GetBytes(json));
            return new ConfigurationBuilder().AddJsonStream(stream).Build();
        }
        catch (JsonException error)
        {
            // The parser ends its message with a position, counted from 0.
            var cause = error.Message.Split(" LineNumber")[0];
            throw LapseException.Usage(
                $"{Name} line {error.LineNumber + 1}: this is not valid JSON. {cause} "
                    + "Check the commas, quotes and backslashes on and before that line."
            );
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException)
        {
            throw LapseException.Usage($"{Name}: {error.Message}");
        }
    }

    private void ResolvePaths(LapseSettings settings)
    {
        settings.DataDirectory = dataDirectory ?? BesideThisFile(settings.DataDirectory) ?? "";
        settings.Worker.Inbox = BesideThisFile(settings.Worker.Inbox) ?? "";
        settings.Worker.ResultsDirectory = BesideThisFile(settings.Worker.ResultsDirectory);
        settings.Study.ReferenceTable = BesideThisFile(settings.Study.ReferenceTable);
        if (settings.Study.Basis is { } basis)
            basis.Overrides = BesideThisFile(basis.Overrides);
        foreach (var series in settings.Study.Series ?? [])
            series.File = BesideThisFile(series.File) ?? "";
    }

    // An empty path stays empty, so that the rules can report it.
    private string? BesideThisFile(string? relative)
    {
        if (string.IsNullOrEmpty(relative))
            return relative;
        return Path.Combine(Path.GetDirectoryName(Name) ?? "", relative);
    }
}
