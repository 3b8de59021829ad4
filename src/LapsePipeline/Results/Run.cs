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

    /// <summary>Whether it waits for 'lapse approve'.</summary>
    public bool IsHeld { get; init; }

    /// <summary>
    /// The codes of the warnings that held it, separated by spaces. They outlast its approval.
    /// </summary>
    public string? HeldFor { get; init; }

    /// <summary>Identifies the policies that were counted.</summary>
    public string? DataToken { get; init; }

    /// <summary>Identifies the settings as given, and the program.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>Why dashboards do not show it, and what to do. Null unless it is held.</summary>
    public Warning? HoldWarning() =>
        IsHeld && !IsWithdrawn
            ? new Warning(
                "run_held",
                $"Run {RunId} is held off the dashboards for {HeldFor?.Replace(" ", ", ")}. "
                    + $"Read 'lapse report --run {RunId}'. If it is right, 'lapse approve {RunId}'; "
                    + "if not, revert or mend the data and run again."
            )
            : null;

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
