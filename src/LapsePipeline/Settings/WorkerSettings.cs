using System.Net;

namespace LapsePipeline.Settings;

internal sealed record WorkerSettings
{
    public string Schedule { get; set; } = "0 2 1 * *";

    public string TimeZone { get; set; } = "UTC";

    public string Inbox { get; set; } = "inbox";

    public bool InboxReplaces { get; set; }

    /// <summary>An ending such as ".done". An extract then waits for its marker file.</summary>
    public string? InboxMarker { get; set; }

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

    /// <summary>
    /// The codes of the warnings that keep a run off the dashboards until it is approved.
    /// </summary>
    public string[]? HoldOn { get; set; }

    /// <summary>Where events are posted. It may hold a secret, so it is never shown.</summary>
    public string? Webhook { get; set; }

    /// <summary>Where the worker serves its pages and API, such as 127.0.0.1:8717.</summary>
    public string? Listen { get; set; }

    /// <summary>Null unless <see cref="Listen"/> is an address of this machine with a port.</summary>
    public IPEndPoint? ListenAt()
    {
        var address = (Listen ?? "")
            .Replace("http://", "", StringComparison.OrdinalIgnoreCase)
            .TrimEnd('/');
        address = address.Replace("localhost:", "127.0.0.1:", StringComparison.OrdinalIgnoreCase);
        var isValid = IPEndPoint.TryParse(address, out var endPoint);
        return isValid && address.EndsWith($":{endPoint?.Port}", StringComparison.Ordinal)
            ? endPoint
            : null;
    }
}
