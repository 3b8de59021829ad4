namespace LapsePipeline.Settings;

/// <summary>
/// The settings file. Every public property, here and in the sections, is a key, described in
/// docs/settings.md and config/lapse.schema.json. A list is null until the file gives it, because
/// the binder would append to a default.
/// </summary>
internal sealed record LapseSettings
{
    public string DataDirectory { get; set; } = "data";

    public InputSettings Input { get; set; } = new();

    public StudySettings Study { get; set; } = new();

    public SourceSettings Source { get; set; } = new();

    public PublishSettings? Publish { get; set; }

    public WorkerSettings Worker { get; set; } = new();

    public LoggingSettings Logging { get; set; } = new();

    /// <summary>The keys that a draft left for the user to settle. It is no key itself.</summary>
    internal string[] Unsettled { get; set; } = [];
}
