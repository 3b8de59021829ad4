using LapsePipeline.Results;

namespace LapsePipeline.Publishing;

/// <summary>
/// An event as the webhook posts it. Messages can quote levels, headers and rows, so it is made
/// only of ids, dates, codes, a file's name and fixed words.
/// </summary>
/// <param name="Text">One sentence for a chat channel.</param>
internal sealed record Notice(string Event, string Text)
{
    /// <summary>The same on every try, so that a receiver can tell a repeat.</summary>
    public string Id { get; init; } = Guid.NewGuid().ToString("N");

    public string At { get; init; } = "";

    public string? File { get; init; }

    public long? LoadId { get; init; }

    public long? RunId { get; init; }

    public string? CutOff { get; init; }

    /// <summary>Of the guards that refused a file, or of a run's warnings.</summary>
    public IReadOnlyList<string> Codes { get; init; } = [];

    public static Notice FileRefused(string path, IReadOnlyList<string> guards)
    {
        var reason = guards.Count == 0 ? "" : $" as {string.Join(" and ", guards)}";
        return new("file_refused", $"A file was refused{reason}. The policies are untouched.")
        {
            File = Path.GetFileName(path),
            Codes = guards,
        };
    }

    public static Notice FileGrew(string name, long loadId, bool wasReverted)
    {
        var outcome = wasReverted ? "That load was reverted." : "See 'lapse status'.";
        return new("file_grew", $"A file grew after it was loaded as load {loadId}. {outcome}")
        {
            File = name,
            LoadId = loadId,
        };
    }

    /// <param name="job">Such as "Publishing".</param>
    public static Notice JobFailed(string job) =>
        new("job_failed", $"{job} failed, and will be tried again. See 'lapse status'.");

    public static Notice Approved(Run run) => About(run, "run_approved", "was approved");

    /// <param name="warningCodes">Those that the run stored.</param>
    public static Notice Ended(Run run, IReadOnlyList<string> warningCodes)
    {
        if (run.Status == RunStatus.Failed)
            return About(run, "run_failed", "failed. See 'lapse status'");

        return run.HeldFor?.Split(' ') is { } heldFor
            ? About(run, "run_held", $"is held for {string.Join(", ", heldFor)}") with
            {
                Codes = heldFor,
            }
            : About(run, "run_succeeded", "succeeded") with
            {
                Codes = warningCodes,
            };
    }

    private static Notice About(Run run, string kind, string outcome) =>
        new(kind, $"Run {run.RunId}, at cut-off {run.CutOff}, {outcome}.")
        {
            Id = $"{kind}-{run.RunId}-{run.StartedAt}",
            LoadId = run.LastLoadId,
            RunId = run.RunId,
            CutOff = run.CutOff,
        };
}
