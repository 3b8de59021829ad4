using System.Text.Json;
using System.Text.Json.Serialization;
using LapsePipeline.Survival;

namespace LapsePipeline.Settings;

/// <summary>
/// What a run records in settings_json: everything that its figures depend on, with each default
/// filled in.
/// </summary>
/// <param name="ReferenceRates">
/// The content of Study.ReferenceTable, since the file may change: its rates for everyone.
/// </param>
/// <param name="ReferenceByGroup">Its other rates.</param>
/// <param name="ReferenceRule">
/// The duration rule that it says it was made under, if it does.
/// </param>
internal sealed record RunSettings(
    InputSettings Input,
    StudySettings Study,
    SourceSettings? Source,
    IReadOnlyList<ReferenceRate>? ReferenceRates,
    IReadOnlyList<GroupRates>? ReferenceByGroup = null,
    DurationRule? ReferenceRule = null
)
{
    private static readonly RunSettingsJson Serialiser = new(
        new JsonSerializerOptions(Json.Settings)
    );

    /// <summary>The end of the experience that the reference table was set on, if it says.</summary>
    public DateOnly? ReferenceCutOff { get; init; }

    /// <summary>The content of Study.Basis.Overrides.</summary>
    public IReadOnlyList<BasisOverride>? Overrides { get; init; }

    /// <summary>The content of each of Study.Series.</summary>
    public IReadOnlyList<SeriesValues>? SeriesValues { get; init; }

    public static RunSettings FromJson(string json) =>
        JsonSerializer.Deserialize(json, Serialiser.RunSettings)
        ?? throw new InvalidDataException("A run has no settings.");

    /// <summary>False for a run on durations alone.</summary>
    public bool HasDates() => Input.Columns.InceptionDate != "";

    /// <summary>The book decides that, whatever the settings say now.</summary>
    public RunSettings For(bool hasDates)
    {
        if (hasDates == HasDates())
            return this;

        var columns = Input.Columns with { InceptionDate = hasDates ? null : "" };
        return this with { Input = Input with { Columns = columns } };
    }

    public string ToJson() => JsonSerializer.Serialize(this, Serialiser.RunSettings);
}

/// <summary>
/// Every run serialises its settings. Generated code spares it the start-up cost of reflection.
/// </summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RunSettings))]
internal sealed partial class RunSettingsJson : JsonSerializerContext;
