namespace LapsePipeline.Store;

/// <summary>Rows put back as they were, rows that the load had added, and the policies in the book afterwards.</summary>
internal sealed record RevertReport(long LoadId, bool WasAlreadyReverted, long Restored, long Removed, long Policies);

/// <summary>Undoes a load by writing the book as it stood before it as a new version, so that runs made in between can still be reproduced.</summary>
internal static class LoadReversal
{
    public static RevertReport Revert(PolicyStore store, long loadId, string scratchDirectory, CancellationToken cancellation)
    {
        using var transaction = store.Connection.BeginTransaction();
        var (load, latest, current) = (store.Loads.Find(loadId), store.Loads.LatestStanding(), store.Book());
        if (load is { Status: LoadStatus.Reverted }) return new RevertReport(loadId, true, 0, 0, current.Policies);
        if (load?.Version is not { } version || latest?.LoadId != loadId)
        {
            var problem = load is null ? $"There is no load {loadId}." : load.Status == LoadStatus.Refused ? $"Load {loadId} was refused and changed nothing." : "Loads are undone newest first.";
            throw LapseException.Usage(latest is null ? $"{problem} No load is left to undo." : $"{problem} The one that can be undone now is load {latest.LoadId}.");
        }

        var before = store.Book(version - 1);
        using var sorter = new RecordSorter(scratchDirectory);
        store.Scan(before, sorter.Add, cancellation);
        var plan = new MergePlan((uint)current.Version + 1, Replace: true, Unsaid: 0, AsAt: 0);
        var counts = new BookMerge(store.Connection, plan, new DistinctRecords(sorter.Finish(), null), cancellation).Run(cancellation);
        if (counts.Policies != before.Policies) throw Faults.Damaged(store.Connection.DataSource);

        store.Add(before with { Version = plan.Version });
        store.Loads.MarkReverted(loadId);
        transaction.Commit();
        return new RevertReport(loadId, false, counts.New + counts.Changed, counts.Removed, counts.Policies);
    }
}
