using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Store;

namespace LapsePipeline.Operations;

internal sealed record ReproductionReport
{
    public required long RunId { get; init; }

    /// <summary>Whether nothing differs, apart from the corrections.</summary>
    public bool Agrees => Differences.Count == 0;

    public required long RowsCompared { get; init; }
    public required string RunVersion { get; init; }
    public required string Version { get; init; }
    public required IReadOnlyList<TableDifference> Differences { get; init; }
    public required IReadOnlyList<CorrectedFigures> Corrections { get; init; }

    /// <summary>The policies that the run's book has since lost to 'lapse erase'.</summary>
    public required long ErasedPolicies { get; init; }

    /// <summary>Why the run cannot be recomputed as it was made. Null if it can.</summary>
    public required string? Explanation { get; init; }
}

/// <summary>
/// Recomputes a run from the policies and settings as they then stood, and compares every figure
/// that its release stored. It stores nothing.
/// </summary>
internal static class Reproduction
{
    // Warnings and drift also depend on the day and on other runs. A snapshot's bytes depend on the
    // machine, and the figures that were read from it are compared.
    private static readonly Type[] NotCompared =
    [
        typeof(WarningRow),
        typeof(DriftRow),
        typeof(SnapshotRow),
    ];

    /// <param name="changes">By default, <see cref="ResultChanges.All"/>.</param>
    public static ReproductionReport Check(
        DataDirectory data,
        ResultStore results,
        Run run,
        CancellationToken cancellation,
        IEnumerable<ResultChange>? changes = null
    )
    {
        var erasure = ErasedSince(data, run);
        using var source = SourceOf(data, run);
        var study = Recompute(source, data, run, erasure, cancellation);
        var comparison = new RunComparison(
            ResultChanges.Since(run, changes ?? ResultChanges.All),
            table => results.Rows(table, run.RunId)
        );
        foreach (var row in study.Where(row => !NotCompared.Contains(row.GetType())))
        {
            cancellation.ThrowIfCancellationRequested();
            comparison.Compare(ResultTables.Of(row.GetType()), row);
        }

        foreach (var table in ResultTables.All.ExceptBy(NotCompared, table => table.RowType))
            comparison.NoteLeftOver(table);

        return new ReproductionReport
        {
            RunId = run.RunId,
            RowsCompared = comparison.RowsCompared,
            RunVersion = run.Version,
            Version = Resources.Version,
            Differences = comparison.Differences,
            Corrections = comparison.Corrections,
            ErasedPolicies = erasure?.Policies ?? 0,
            Explanation = erasure is null ? null : Explain(run, erasure),
        };
    }

    private static TokenChange? ErasedSince(DataDirectory data, Run run)
    {
        using var store = run.LastLoadId is null ? null : PolicyStore.OpenExisting(data);
        return store?.ErasedSince(run.DataToken);
    }

    private static string Explain(Run run, TokenChange erasure) =>
        $"Since run {run.RunId} was made, 'lapse erase' has taken {erasure.Policies:N0} of its "
        + $"policies out of the store, last at {erasure.ErasedAt}. Its stored figures still count "
        + "them, so it cannot be recomputed exactly. For figures that can be, use "
        + $"'lapse run --cut-off {run.CutOff}'.";

    private static LocalSource SourceOf(DataDirectory data, Run run)
    {
        if (run.LastLoadId is null)
        {
            throw LapseException.Usage(
                $"Run {run.RunId} was counted in a warehouse, whose past is not kept here. "
                    + "Reproducing a run needs the local store."
            );
        }

        return new LocalSource(data, run.LastLoadId);
    }

    private static IEnumerable<IResultRow> Recompute(
        LocalSource source,
        DataDirectory data,
        Run run,
        TokenChange? erasure,
        CancellationToken cancellation
    )
    {
        if (source.Token != (erasure?.Token ?? run.DataToken))
        {
            throw LapseException.Failed(
                $"{data.Policies} is not the store that run {run.RunId} was made from. "
                    + "Restore the two databases from the same backup."
            );
        }

        try
        {
            var tally = new Tally(run.Plan(), source.HasAmounts);
            source.Feed(tally, cancellation);
            var rows = StudyRows.FitAndDerive(
                GroupedBook.CountFrom(tally),
                new RunTimer(),
                cancellation
            );
            return UncomputedRows.LeaveOut(rows);
        }
        catch (LapseException error) when (erasure is not null)
        {
            // The study may name a level that only the erased policies had.
            throw LapseException.Failed($"{error.Message} {Explain(run, erasure)}", error.Detail);
        }
    }
}
