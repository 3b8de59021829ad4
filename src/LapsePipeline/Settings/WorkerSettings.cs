namespace LapsePipeline.Settings;

internal sealed record WorkerSettings
{
    public string Schedule { get; set; } = "0 2 1 * *";

    public string TimeZone { get; set; } = "UTC";

    public string Inbox { get; set; } = "inbox";

    public bool InboxReplaces { get; set; }

    public double SettleSeconds { get; set; } = 5;

    public double LockWaitSeconds { get; set; } = 30;

    public double ReaderWaitSeconds { get; set; } = 3600;

    public double OverdueHours { get; set; } = 6;

    public int? KeepRuns { get; set; }

    /// <summary>How many cut-off months keep their last run, besides those of KeepRuns.</summary>
    public int? KeepMonths { get; set; }

    /// <summary>How long a loaded file stays in the inbox's done/. Null is for good.</summary>
    public int? KeepDoneDays { get; set; }

    public string? ResultsDirectory { get; set; }

    /// <summary>The codes of the warnings that keep a run off the dashboards until it is approved.</summary>
    public string[]? HoldOn { get; set; }
}
