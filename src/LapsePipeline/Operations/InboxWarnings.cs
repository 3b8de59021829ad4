namespace LapsePipeline.Operations;

/// <summary>
/// What the status says of files that were refused, or that the worker is not taking.
/// </summary>
internal sealed class InboxWarnings(
    string inbox,
    WorkerState worker,
    bool isWorkerRunning,
    DateTimeOffset now
)
{
    private static readonly TimeSpan LongestOrdinaryWait = TimeSpan.FromHours(1);

    public Warning?[] All()
    {
        try
        {
            return [worker.GrowthWarning, Failed(), Waiting(), InSubfolder()];
        }
        catch (UnauthorizedAccessException)
        {
            return
            [
                new Warning(
                    "inbox_not_checked",
                    $"This user cannot look in {Inbox.FailedDirectory(inbox)} for refused files."
                ),
            ];
        }
    }

    private Warning? Failed()
    {
        var failed = Inbox.FailedFiles(inbox);
        return failed.Count == 0
            ? null
            : new Warning(
                "inbox_file_failed",
                $"{failed.Count} file(s) in {Inbox.FailedDirectory(inbox)} were not loaded, "
                    + $"such as {failed[^1]}. Read the reason beside each, then remove it."
            );
    }

    private Warning? Waiting()
    {
        var waiting = Inbox
            .WaitingFiles(inbox)
            .FindAll(file => now - ArrivalOf(file) > LongestOrdinaryWait);
        if (waiting.MinBy(ArrivalOf) is not { } oldest)
            return null;

        var cause = isWorkerRunning
            ? "Its upload may have stalled, or it may lack its marker file or its extract."
            : "'lapse serve' is not running.";
        return new Warning(
            "inbox_waiting",
            $"{waiting.Count} file(s) have waited in {inbox} for over an hour, such as "
                + $"{oldest.Name}. {cause}"
        );
    }

    // A worker that is running and has not seen a file yet is about to.
    private DateTimeOffset ArrivalOf(FileInfo file) =>
        worker.FirstSeen.GetValueOrDefault(
            file.Name,
            isWorkerRunning ? now : file.LastWriteTimeUtc
        );

    private Warning? InSubfolder() =>
        Inbox.Subfolders(inbox) is [var folder, ..]
            ? new Warning(
                "inbox_subfolder",
                $"There are files in {Path.Combine(inbox, folder)}, and the worker loads "
                    + $"only those that lie in {inbox} itself. Move them up, or load the folder "
                    + "with 'lapse load'."
            )
            : null;
}
