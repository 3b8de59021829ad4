using System.Text.Json;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Publishing;

/// <summary>
/// The notices that the webhook has yet to take, a file for each, so that they outlast a receiver
/// that is down and a process that is killed. Without Worker.Webhook it keeps nothing.
/// </summary>
/// <param name="notify">Told if a notice cannot be kept. The work that it tells of stands.</param>
internal sealed class Outbox(LapseSettings settings, TimeProvider clock, Action<string> notify)
{
    private const int MostKept = 1_000;

    private readonly DataDirectory _data = new(settings);

    private bool IsOn => !string.IsNullOrEmpty(settings.Worker.Webhook);

    private string LastRunFile => Path.Combine(_data.Outbox, "last-run");

    /// <summary>Their paths, the oldest first.</summary>
    public List<string> Waiting() =>
        IsOn && Directory.Exists(_data.Outbox)
            ? [.. Directory.EnumerateFiles(_data.Outbox, "*.json").Order(StringComparer.Ordinal)]
            : [];

    public void Add(Notice notice) => IfOn(() => Write(notice));

    /// <summary>
    /// Adds a notice for each run that has ended since the last call, so that a crash between a run
    /// and its notice loses neither. The caller holds the writer's lock.
    /// </summary>
    public void AddRuns() => IfOn(WriteRuns);

    private void IfOn(Action write)
    {
        try
        {
            if (IsOn)
                write();
        }
        catch (Exception error) when (Faults.Explain(error, _data.Outbox) is { } fault)
        {
            notify($"A notice for the webhook could not be kept: {fault.Message}");
        }
    }

    private void Write(Notice notice)
    {
        var dated = notice with { At = Json.Timestamp(clock.GetUtcNow()) };
        var waiting = Waiting();
        var number = waiting is [.., var last]
            ? long.Parse(Path.GetFileName(last).Split('-')[0]) + 1
            : 1;
        var name = $"{number:D12}-{Environment.ProcessId}.json";
        WholeFile.WriteText(
            Path.Combine(_data.Outbox, name),
            JsonSerializer.Serialize(dated, Json.Output)
        );
        foreach (var oldest in waiting.SkipLast(MostKept - 1))
            File.Delete(oldest);
    }

    private void WriteRuns()
    {
        using var results = ResultStore.OpenExisting(_data);
        var ended = results?.Ended() ?? [];
        var newestId = ended.LastOrDefault()?.RunId ?? 0;
        var lastTold = LastRunTold();

        // Runs from before the webhook was set are no news.
        foreach (var run in ended.Where(run => run.RunId > lastTold))
        {
            var warnings = results?.Rows<WarningRow>(run.RunId) ?? [];
            Write(Notice.Ended(run, [.. warnings.Select(warning => warning.Code).Distinct()]));
        }

        if (newestId != lastTold)
            WholeFile.WriteText(LastRunFile, $"{newestId}");
    }

    private long? LastRunTold() =>
        File.Exists(LastRunFile) && long.TryParse(File.ReadAllText(LastRunFile), out var runId)
            ? runId
            : null;
}
