using LapsePipeline.Store.Merging;
using LapsePipeline.Store.Sorting;

namespace LapsePipeline.Store.Loads;

/// <summary>What undoing a load did.</summary>
internal sealed record RevertReport
{
    public required long LoadId { get; init; }

    public required bool WasAlreadyReverted { get; init; }

    /// <summary>Rows put back as they were.</summary>
    public required long Restored { get; init; }

    /// <summary>Rows that the load had added.</summary>
    public required long Removed { get; init; }

    /// <summary>In the book afterwards.</summary>
    public required long Policies { get; init; }
}

/// <summary>
/// Undoes a load by writing the book as it stood before it as a new version, so that runs made in
/// between can still be reproduced.
/// </summary>
internal static class LoadReversal
{
    public static RevertReport Revert(
        PolicyStore store,
        long loadId,
        string scratchDirectory,
        CancellationToken cancellation
    )
    {
        using var transaction = store.Connection.BeginTransaction();
        var load = store.Loads.Find(loadId);
        if (load is { Status: LoadStatus.Reverted })
            return AlreadyReverted(loadId, store.Book());

        var latest = store.Loads.LatestStanding();
        if (load?.Version is not { } version || latest?.LoadId != loadId)
            throw CannotRevert(loadId, load, latest);

        var before = store.Book(version - 1);
        var counts = Restore(store, before, scratchDirectory, cancellation);
        store.Loads.MarkReverted(loadId);
        transaction.Commit();

        return new RevertReport
        {
            LoadId = loadId,
            WasAlreadyReverted = false,
            Restored = counts.New + counts.Changed,
            Removed = counts.Removed,
            Policies = counts.Policies,
        };
    }

    /// <summary>Merges an earlier book in, like a file that replaces the book.</summary>
    private static MergeCounts Restore(
        PolicyStore store,
        BookVersion earlier,
        string scratchDirectory,
        CancellationToken cancellation
    )
    {
        using var sorter = new RecordSorter(scratchDirectory);
        store.Scan(earlier, sorter.Add, cancellation);
        var records = new DistinctRecords(sorter.Finish(), onConflict: null);

        // The earlier book knows its latest date, so the merge need not seek one.
        var nextVersion = (uint)store.Book().Version + 1;
        var plan = new MergePlan(nextVersion, Replace: true, AbsentColumns: 0, AsAt: 0);
        var counts = BookMerge.Run(store.Connection, plan, records, cancellation);
        if (counts.Policies != earlier.Policies)
            throw Faults.Damaged(store.Connection.DataSource);

        store.Add(earlier with { Version = nextVersion });
        return counts;
    }

    private static RevertReport AlreadyReverted(long loadId, BookVersion book) =>
        new()
        {
            LoadId = loadId,
            WasAlreadyReverted = true,
            Restored = 0,
            Removed = 0,
            Policies = book.Policies,
        };

    private static LapseException CannotRevert(long loadId, LoadEntry? load, LoadEntry? latest)
    {
        var problem = load switch
        {
            null => $"There is no load {loadId}.",
            { Status: LoadStatus.Refused } => $"Load {loadId} was refused and changed nothing.",
            _ => "Loads are undone newest first.",
        };
        var advice = latest is null
            ? "No load is left to undo."
            : $"The one that can be undone now is load {latest.LoadId}.";

        return LapseException.Usage($"{problem} {advice}");
    }
}
