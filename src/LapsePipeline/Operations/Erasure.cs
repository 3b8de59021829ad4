using Dapper;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Store;

namespace LapsePipeline.Operations;

/// <summary>What 'lapse erase' did. It is shown once, and is stored nowhere.</summary>
internal sealed record ErasureReport
{
    /// <summary>The ids that had a record or a reject.</summary>
    public required IReadOnlyList<string> Erased { get; init; }

    public required IReadOnlyList<string> NotFound { get; init; }

    /// <summary>Records removed, from the book and from its history.</summary>
    public required long Revisions { get; init; }

    public required long Rejects { get; init; }

    /// <summary>In the book afterwards.</summary>
    public required long Policies { get; init; }

    /// <summary>The runs whose figures still count an erased policy.</summary>
    public IReadOnlyList<long> AffectedRuns { get; init; } = [];

    /// <summary>Files of the data directory that may still hold one of the ids.</summary>
    public IReadOnlyList<string> StillIn { get; init; } = [];

    /// <summary>The other places where the people may be.</summary>
    public IReadOnlyList<string> NotReached { get; init; } = [];
}

/// <summary>Removes people from a data directory. The caller holds the writer's lock.</summary>
/// <param name="notify">Told of waits.</param>
internal sealed class Erasure(
    Pipeline pipeline,
    PolicyIds ids,
    TimeProvider clock,
    Action<string> notify,
    CancellationToken cancellation
)
{
    public const string Purpose = "Erasing a policy";

    private readonly DataDirectory _data = pipeline.Data;
    private readonly Redaction _redaction = new(ids.All);

    /// <summary>
    /// The store is rewritten even if it has none of the ids, since its free pages may have.
    /// </summary>
    public ErasureReport Erase()
    {
        var report = Rewrite();
        return report with
        {
            StillIn = TraceSearch.FilesWith(ids, _data),
            NotReached = NotReached(),
        };
    }

    private ErasureReport Rewrite()
    {
        using var store = pipeline.OpenPolicies(Purpose);
        using var rewrite = new StoreRewrite(store);
        var report = rewrite.Prepare(EraseFrom);

        // The store comes last, so that an id that has left it has left the other files too.
        var messages = new MessageErasure(_data, _redaction, cancellation);
        messages.FromResults(pipeline.Settings.Worker.ReaderWaitSeconds, notify);
        messages.FromWorkerState();

        cancellation.ThrowIfCancellationRequested();
        rewrite.Commit();
        var patience = TimeSpan.FromSeconds(pipeline.Settings.Worker.LockWaitSeconds);
        if (!rewrite.OverwriteOldPages(patience, cancellation))
            throw StillRead();

        return report with
        {
            AffectedRuns = AffectedRuns(store),
        };
    }

    private ErasureReport EraseFrom(PolicyStore store)
    {
        var revisions = new RevisionSearch(store, ids, cancellation).Find();
        BookErasure.Remove(store, revisions, Json.Timestamp(clock.GetUtcNow()));

        var log = new LoadLogErasure(store, ids, _redaction);
        var rejects = log.EraseRejects();
        log.RedactReports();

        var found = revisions
            .SelectMany(revision => revision.NamedBy)
            .Concat(rejects.SelectMany(namedBy => namedBy))
            .ToHashSet();
        return new ErasureReport
        {
            Erased = [.. ids.All.Intersect(found)],
            NotFound = [.. ids.All.Except(found)],
            Revisions = revisions.Count,
            Rejects = rejects.Count,
            Policies = store.Book().Policies,
        };
    }

    private List<long> AffectedRuns(PolicyStore store)
    {
        using var results = ResultStore.OpenExisting(_data);
        var runs = results?.Connection.Query<Run>(Resources.Query("results/run_tokens")) ?? [];
        var affected = runs.Where(run => store.ErasedSince(run.DataToken) is not null);
        return [.. affected.Select(run => run.RunId)];
    }

    private string[] NotReached()
    {
        var inbox = pipeline.Settings.Worker.Inbox;
        return
        [
            "Backups. Erase from each with --data, or delete it.",
            $"The extracts, such as those in {Path.Combine(inbox, "done")} and "
                + $"{Inbox.FailedDirectory(inbox)}.",
            "Exports: files written by 'lapse policies', 'lapse predict' and 'lapse rejects'.",
            .. pipeline.Settings.Publish is null
                ? []
                : new[]
                {
                    "The mirror's dead rows and backups. Its messages are reworded when it "
                        + "is next published.",
                },
            "A later extract that has the id brings it back. Remove it at the source too.",
        ];
    }

    private LapseException StillRead() =>
        new(
            ExitCode.Busy,
            $"The policies are erased, but another program is reading {_data.Policies}, so their "
                + "bytes are still in the file. Close it and repeat the command."
        );
}
