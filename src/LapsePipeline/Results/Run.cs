using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Results;

internal enum RunStatus
{
    Running,
    Succeeded,
    Failed,
}

/// <summary>A row of the runs table.</summary>
internal sealed record Run
{
    public long RunId { get; init; }

    public string CutOff { get; init; } = "";

    public RunStatus Status { get; init; }

    public string StartedBy { get; init; } = "";

    public string StartedAt { get; init; } = "";

    public string? FinishedAt { get; init; }

    public long? LastLoadId { get; init; }

    public string SettingsJson { get; init; } = "{}";

    public string Version { get; init; } = "";

    public string? Error { get; init; }

    public bool IsWithdrawn { get; init; }

    /// <summary>Identifies the policies that were counted.</summary>
    public string? DataToken { get; init; }

    /// <summary>Identifies the settings as given, and the program.</summary>
    public string? Fingerprint { get; init; }

    public DateOnly CutOffDate() => Days.FromIso(CutOff);

    /// <summary>1.0.0 for a run of version 1.0.0+40162f6. Null if that is no number.</summary>
    public Version? Release() =>
        System.Version.TryParse(Version.Split('+', '-')[0], out var release) ? release : null;

    public RunSettings Settings() => RunSettings.FromJson(SettingsJson);

    /// <summary>The plan that the run followed.</summary>
    public StudyPlan Plan()
    {
        var settings = Settings();
        return new StudyPlan(settings, settings.Study.Factors ?? [], CutOffDate());
    }
}
