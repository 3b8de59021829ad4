using System.Data.Common;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Judging;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using LapsePipeline.Store.Loads;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Intake;

/// <param name="Reasons">
/// The commonest reasons for rejects, with examples. They quote the file, so they are shown and
/// never logged.
/// </param>
internal sealed record LoadResult(LoadReport Report, IReadOnlyList<string> Reasons);

/// <summary>
/// One file into the book: read and sort it, then merge it in one transaction. It is judged after
/// each step, on what is known by then. The caller holds the writer's lock.
/// </summary>
internal sealed class Loader(
    PolicyStore store,
    LapseSettings settings,
    TimeProvider clock,
    string path,
    LoadOptions options,
    CancellationToken cancellation
)
{
    private readonly RejectedShare _rejectedShare = new(settings.Input);
    private readonly DateTimeOffset _now = clock.GetUtcNow();
    private readonly DateOnly _today = Schedule.Today(settings.Worker.TimeZone, clock);

    public LoadResult Load()
    {
        var before = store.Book();
        using var file = Open(before);
        if (!options.Replace && before.Policies > 0)
            UpdateRules.Require(path, file.Layout, before, () => IsLatestLoad(file));

        var replaces = options.Replace || !file.Layout.HasIds;
        var isWholeBook = replaces || before.Policies == 0;
        var sampler = ReadingSampler.AttachTo(
            file.Extract,
            checkedUpTo: isWholeBook ? LastDayStudied() : null
        );
        using var rows = Stage(file);
        var load = new PendingLoad(path, file, rows, before, replaces, _now);
        var cutShort = TruncatedFile.Objection(path, file.Extract);
        JudgeRows(load, cutShort);
        load = load with { Doubts = sampler.Judge(), UnreadStatus = sampler.StatusColumn() };

        load = load with
        {
            AsAt = load.ExitOfOmitted is null ? DateOfExtract(load) : DateOfList(load),
        };

        var isLargeFirstLoad =
            before.Version == 0 && options.IsRecorded && rows.Count >= options.RowsToWriteDirectly;
        using var direct = isLargeFirstLoad ? new DirectWriting(store.Connection) : null;
        using var transaction = store.Connection.BeginTransaction(deferred: options.IsDryRun);
        var merge = Merge(load);
        var doubts = sampler.Doubts();
        var disproofs = doubts.Where(doubt => doubt.IsCertain).Select(doubt => doubt.Objection());
        load = load with { Doubts = [.. load.Doubts, .. WarningsOf(doubts)] };

        var rewrites = RewritesOf(load, merge);
        var verdict = JudgeMerge(
            load,
            [cutShort, .. disproofs, .. ObjectionsTo(load, merge, rewrites)],
            transaction
        );
        var judged = verdict.AddTo(load.Report(merge)) with { Rewritten = rewrites?.Shares() };
        var report = Record(load, merge, judged, transaction);
        return new LoadResult(report, rows.Rejects.Summary(path));
    }

    private IncomingFile Open(BookVersion before)
    {
        var input = settings.Input with
        {
            OmittedMeans = options.Omitted ?? settings.Input.OmittedMeans,
        };
        var mayBeChanges =
            before is { Policies: > 0, HasIds: true, HasDates: true }
            && !options.Replace
            && input.ExitOfOmitted() is null;
        return IncomingFile.Open(
            path,
            settings with
            {
                Input = input,
            },
            _today,
            mayBeChanges,
            cancellation
        );
    }

    private int LastDayStudied() =>
        Math.Min(Days.Of(_today), Days.Of(options.CutOff ?? settings.Study.CutOff ?? _today));

    private IEnumerable<Warning> WarningsOf(List<Doubt> doubts) =>
        doubts
            .Where(doubt => !doubt.IsCertain)
            .ExceptBy([.. settings.Input.Accept ?? [], .. options.Accept], doubt => doubt.Code)
            .Select(doubt => doubt.Warning(path));

    private StagedRows Stage(IncomingFile file)
    {
        var slots = ColumnSlots.Assign(file.Layout.Kept, store.Columns());
        var mayUseData = options.IsRecorded && Directory.Exists(settings.DataDirectory);
        var scratchDirectory = mayUseData ? settings.DataDirectory : Path.GetTempPath();
        return StagedRows.Read(file.Extract, slots, scratchDirectory, options);
    }

    private void JudgeRows(PendingLoad load, Objection? cutShort)
    {
        if (load.File.HasChangedSinceOpened())
        {
            throw new LapseException(
                ExitCode.Busy,
                $"{path} changed while it was being read, so nothing was loaded. "
                    + "Try again when it has been written in full."
            );
        }

        // A file of changes may have none, but no file may leave the book empty.
        if (load.Rows.Count == 0 && (load.Replaces || load.Before.Policies == 0))
        {
            throw LapseException.Refused(
                $"{path} has a header and no policies. Nothing was loaded."
            );
        }

        if (VerdictOn([cutShort]) is { RefusedAs.Count: > 0 } verdict)
            throw Refuse(load, verdict);

        if (HasTooManyRejects(load.Rows))
            throw RefuseForRejects(load);
    }

    private AsAtDate? DateOfExtract(PendingLoad load)
    {
        if (!load.Layout.HasDates)
            return null;

        // A file of changes may have no dates at all, or only old ones.
        var bookEnd = load.Replaces || load.Before.Policies == 0 ? 0 : load.BookEnd;
        var latest = Math.Max(load.Rows.Dates.EndOfBulk, bookEnd);
        var asAt = AsAtDate.Of(path, options.AsAt, load.Rows.Dates, latest, Days.Of(_today));
        InForceListRules.RequirePast(path, asAt, Days.Of(_today));
        return asAt;
    }

    private AsAtDate DateOfList(PendingLoad load)
    {
        InForceListRules.RequireList(load);
        var today = Days.Of(_today);
        var dates = load.Rows.Dates;
        var list = AsAtDate.Of(path, options.AsAt, dates, dates.Latest, today);
        InForceListRules.RequirePast(path, list, today);

        // A block may be sold on the very day that the book runs to.
        var mayBeSameDay = options.AsAt is not null || load.ExitOfOmitted == PolicyStatus.OtherExit;
        var isUpdate = !load.Replaces && load.Before.Policies > 0;
        if (isUpdate && !IsRepeat(load.File))
            InForceListRules.RequireLater(path, list, load.BookEnd, mayBeSameDay);
        return list;
    }

    private MergeOutcome Merge(PendingLoad load)
    {
        var plan = new MergePlan(
            load.Version,
            load.Replaces,
            load.ColumnsAbsent(),
            Days.Of(_today),
            options.IsDryRun,
            options.BlockBytes
        )
        {
            Date = load.Date(),
            Omitted = load.Omitted(),
            OnProblem = load.Rows.SetAside,
            Evidence = load.Before.Policies > 0 ? new ChangeEvidence(PastOf(load)) : null,
        };
        var incoming = load.Rows.Distinct();
        var counts = BookMerge.Run(store.Connection, plan, incoming, cancellation);
        load.Rows.Release();
        return new MergeOutcome(counts, incoming.Repeats + load.Rows.FoldedRows, plan.Evidence);
    }

    private SettledPast PastOf(PendingLoad load)
    {
        var lastFullFile = store
            .Loads.StandingUpTo(long.MaxValue)
            .FirstOrDefault(earlier => earlier.CoversBook != false);
        var allSeenOn = lastFullFile?.AsAt is { } date
            ? Math.Min(load.BookEnd, Days.Of(Days.FromIso(date)))
            : load.BookEnd;
        return new SettledPast(load.BookEnd, load.Before.Calendar(), allSeenOn);
    }

    // The rejects are counted again, because only the merge finds ids whose rows disagree.
    private Verdict JudgeMerge(
        PendingLoad load,
        List<Objection?> objections,
        DbTransaction transaction
    )
    {
        var verdict = VerdictOn(objections);
        if (verdict.RefusedAs.Count == 0 && !HasTooManyRejects(load.Rows))
            return verdict;

        // The merge is undone first, since the refusal is recorded in a transaction of its own.
        transaction.Rollback();
        throw HasTooManyRejects(load.Rows) ? RefuseForRejects(load) : Refuse(load, verdict);
    }

    /// <summary>Null where there is no book to rewrite, or no ids to match it by.</summary>
    private RewriteGuard? RewritesOf(PendingLoad load, MergeOutcome merge)
    {
        if (merge.Evidence is not { } evidence || !load.IsMatchedById)
            return null;

        var rewrites = new Rewrites(load, merge.Counts, evidence).All(settings.Study);
        return new RewriteGuard(
            rewrites,
            store.Loads.StandingUpTo(long.MaxValue),
            load.CoversBook(merge)
        );
    }

    private List<Objection?> ObjectionsTo(
        PendingLoad load,
        MergeOutcome merge,
        RewriteGuard? rewrites
    )
    {
        if (merge.Evidence is not { } evidence)
            return [];

        var isSaleStated = options.Omitted == OmittedMeaning.OtherExit;
        var guards = new BookGuards(load, merge.Counts, evidence, isSaleStated);
        var twins = DuplicatePolicySearch.Objection(
            store,
            load,
            evidence,
            merge.Counts.New,
            cancellation
        );
        var named = guards.Objections().ToList();
        var isOlderExtract = named.Exists(objection => objection.Guard == Guard.OlderExtract);
        return [.. named, .. rewrites?.Objections(isOlderExtract) ?? [], twins];
    }

    private Verdict VerdictOn(List<Objection?> objections) =>
        new(path, objections.OfType<Objection>(), settings.Input, options);

    // A dry run, or the latest file again with nothing to change, commits nothing.
    private LoadReport Record(
        PendingLoad load,
        MergeOutcome merge,
        LoadReport report,
        DbTransaction transaction
    )
    {
        if (options.IsDryRun)
            return report with { Status = LoadStatus.Checked };

        if (!merge.ChangedPolicies && IsRepeat(load.File))
        {
            var latestId = store.Loads.LatestStanding()?.LoadId;
            return report with { Status = LoadStatus.AlreadyLoaded, LoadId = latestId };
        }

        store.Add(load.Rows.Slots.Columns);
        store.Add(load.After(merge, _today));
        var loadId = AddToLog(load, report, load.Version);

        cancellation.ThrowIfCancellationRequested();
        transaction.Commit();
        return report with { LoadId = loadId };
    }

    // The same list with a new date is news: its policies were still in force then.
    private bool IsRepeat(IncomingFile file) => options.AsAt is null && IsLatestLoad(file);

    private bool IsLatestLoad(IncomingFile file) =>
        store.Loads.LatestStanding()?.Sha256 == file.Sha256();

    private bool HasTooManyRejects(StagedRows rows) =>
        _rejectedShare.IsExceeded(rows.Rejects.Count, rows.Count);

    private LapseException RefuseForRejects(PendingLoad load)
    {
        var rows = load.Rows;
        var message =
            $"{path} was refused: {rows.Rejects.Count:N0} of {rows.Count:N0} rows cannot be used, "
            + $"and {_rejectedShare.Allowance}. The policies are untouched.";
        if (options.IsRecorded)
        {
            var loadId = RecordRefusal(load, load.Report());
            message += $" See 'lapse rejects {loadId}'.";
        }

        return LapseException.Refused(message, string.Join('\n', rows.Rejects.Summary(path)));
    }

    private LapseException Refuse(PendingLoad load, Verdict verdict)
    {
        if (options.IsRecorded)
            RecordRefusal(load, load.Report() with { RefusedAs = verdict.RefusedAs });
        return verdict.Refusal();
    }

    // A refusal is recorded so that 'lapse status' tells of it, and its rows can be listed.
    private long RecordRefusal(PendingLoad load, LoadReport report)
    {
        using var transaction = store.Connection.BeginTransaction();
        var loadId = AddToLog(load, report with { Status = LoadStatus.Refused }, version: null);
        transaction.Commit();
        return loadId;
    }

    private long AddToLog(PendingLoad load, LoadReport report, long? version) =>
        store.Loads.Add(report, load.File.Sha256(), version, load.Rows.Rejects.Listed);
}
