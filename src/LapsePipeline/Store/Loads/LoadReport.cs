using System.Text.Json;
using System.Text.Json.Serialization;

namespace LapsePipeline.Store.Loads;

/// <summary>What a load did. Rows = New + Changed + Unchanged + Repeated + Rejected.</summary>
internal sealed record LoadReport
{
    public long? LoadId { get; init; }

    public string File { get; init; } = "";

    public LoadStatus Status { get; init; }

    public string LoadedAt { get; init; } = "";

    public bool Replace { get; init; }

    public long Rows { get; init; }

    public long New { get; init; }

    public long Changed { get; init; }

    public long Unchanged { get; init; }

    public long Repeated { get; init; }

    public long Rejected { get; init; }

    public long Removed { get; init; }

    /// <summary>Policies that lapsed by being left out, under Input.OmittedMeans.</summary>
    public long LapsedByOmission { get; init; }

    /// <summary>Policies that left the study by being left out, likewise.</summary>
    public long OtherExitsByOmission { get; init; }

    /// <summary>
    /// The day that the file describes. Null without dates, and before release 1.2.
    /// </summary>
    public string? AsAt { get; init; }

    /// <summary>In the book afterwards.</summary>
    public long Policies { get; init; }

    /// <summary>Null for a first load, or a file without ids.</summary>
    public LoadChanges? Changes { get; init; }

    /// <summary>
    /// The share of the book that it rewrote, in each way that it did. Null where <see cref="Changes"/>
    /// is, and before release 1.2.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Rewritten { get; init; }

    /// <summary>
    /// Whether the file had every policy in force. Null for a load of release 1.0.
    /// </summary>
    public bool? CoversBook { get; init; }

    /// <summary>The guards that stopped the file.</summary>
    public IReadOnlyList<string>? RefusedAs { get; init; }

    /// <summary>Those that would have, had they not been accepted.</summary>
    public IReadOnlyList<string>? Accepted { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

internal enum LoadStatus
{
    Loaded,
    Refused,
    Reverted,

    /// <summary>The file of the latest load again, with nothing to change. Not recorded.</summary>
    AlreadyLoaded,

    /// <summary>A dry run that would have been accepted. Not recorded.</summary>
    Checked,
}

/// <summary>What a load changed in the book, in policies.</summary>
internal sealed record LoadChanges
{
    public long NewLapses { get; set; }

    public long NewOtherExits { get; set; }

    /// <summary>Policies that had left, and are in force again.</summary>
    public long ExitsUndone { get; set; }

    /// <summary>Lapses that became other exits, or the other way round.</summary>
    public long ExitsReclassified { get; set; }

    /// <summary>Policies with another inception, or another day of exit.</summary>
    public long DatesMoved { get; set; }

    /// <summary>Policies with another value in a stored column.</summary>
    public long ValuesChanged { get; set; }

    public long AmountsChanged { get; set; }
}

/// <summary>
/// Every load serialises its report. Generated code spares it the start-up cost of reflection.
/// </summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(LoadReport))]
internal sealed partial class LoadReportJson : JsonSerializerContext
{
    public static LoadReportJson Stored { get; } = new(new JsonSerializerOptions(Json.Output));
}
