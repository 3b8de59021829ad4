using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Basis;
using LapsePipeline.Drivers;
using LapsePipeline.Grouping;
using LapsePipeline.Intake;
using LapsePipeline.Monitoring;
using LapsePipeline.Publishing;
using LapsePipeline.Querying;
using LapsePipeline.Ranking;
using LapsePipeline.Reporting;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using LapsePipeline.Store.Loads;
using LapsePipeline.Warehouses;

namespace LapsePipeline.Running;

/// <summary>
/// The operations on a data directory. Hold <see cref="Lock"/> around those that write.
/// </summary>
/// <param name="notify">Told of waits, in words fit for a log.</param>
internal sealed class Pipeline(LapseSettings settings, TimeProvider clock, Action<string> notify)
{
    public LapseSettings Settings { get; } = settings;

    public DataDirectory Data { get; private init; } = new(settings);

    public DateOnly Today => Schedule.Today(Settings.Worker.TimeZone, clock);

    public Outbox Outbox { get; } = new(settings, clock, notify);

    private bool IsLocal => Settings.Source.Kind == SourceKind.Local;

    /// <summary>The story of a run: group, fit, derive, store.</summary>
    public RunResult Run(RunRequest request, CancellationToken cancellation)
    {
        RequireSettled();
        var given = RunSettings();
        var stated = request.CutOff ?? Settings.Study.CutOff;
        var cutOffRule = new CutOffRule(stated, Settings.Study, Today);
        using var source = OpenSource();
        using var results = ResultStore.Create(Data);
        var attempt = new RunAttempt(request, source, results, Ledger(results), cancellation);
        var timer = new RunTimer();
        try
        {
            if (attempt.Start(given, cutOffRule, stated ?? Today) is { } sameData)
                return sameData;

            // Group: policies to tables of counts.
            Drift? DriftAt(DateOnly cutOff) => Drift.Since(results, attempt.EarlierRuns, cutOff);
            var grouped = GroupedRun.Of(source, given, cutOffRule, DriftAt, cancellation);
            if (attempt.Counted(grouped.Book.Plan, grouped.CutOff) is { } sameCounts)
                return sameCounts;

            // Fit and derive: tables to models, and models to rows, which no reader sees yet.
            BasisCheck.Require(grouped.Book);
            new RowEstimate(grouped.Book).RequireWithinLimit();
            timer.Grouped();
            using var staged = Ledger(results).Stage(Data.Staging, cancellation);
            var rows = grouped.RowsWith(StudyRows.FitAndDerive(grouped.Book, timer, cancellation));
            staged.Add(UncomputedRows.LeaveOut(rows));
            timer.Derived();

            // Store: all of the rows or none.
            var run = attempt.Store(staged);
            return new RunResult(run, IsNew: true, grouped.CutOff.Warnings, timer.Stored());
        }
        catch (Exception error) when (attempt.RunId is { } runId)
        {
            RecordFailure(results, runId, error);
            throw;
        }
        finally
        {
            Outbox.AddRuns();
        }
    }

    /// <summary>Becomes the one writer, and closes any run that an earlier one left open.</summary>
    public IDisposable Lock(string purpose, CancellationToken cancellation)
    {
        var patience = TimeSpan.FromSeconds(Settings.Worker.LockWaitSeconds);
        var held = WriterLock.Acquire(
            Data,
            purpose,
            patience,
            holder => notify($"Waiting for {holder}"),
            cancellation
        );
        try
        {
            using var results = ResultStore.OpenExisting(Data);
            if (results is not null)
                Ledger(results).FailInterrupted(cancellation);
            Outbox.AddRuns();
            return held;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>
    /// If the data directory is a backup, a pipeline that keeps to it: the live results, the mirror
    /// and the webhook are left alone. Otherwise this one.
    /// </summary>
    public Pipeline WithinBackup()
    {
        if (DataDirectory.OfBackup(Settings) is not { } backup)
            return this;

        var worker = Settings.Worker with { Webhook = null };
        var alone = Settings with { Worker = worker, Publish = null };
        return new Pipeline(alone, clock, notify) { Data = backup };
    }

    /// <summary>A dry run needs no lock.</summary>
    public LoadResult Load(string path, LoadOptions options, CancellationToken cancellation)
    {
        RequireLocalStore("Loading a file");
        RequireSettled();
        using var store = options.IsDryRun
            ? PolicyStore.OpenExisting(Data) ?? PolicyStore.Temporary()
            : PolicyStore.Create(Data);
        return new Loader(store, Settings, clock, path, options, cancellation).Load();
    }

    /// <summary>Of an extract if one is given, else of the stored book. It needs no lock.</summary>
    public DriverReport FindDrivers(
        string? path,
        LoadOptions options,
        DateOnly? cutOff,
        CancellationToken cancellation
    )
    {
        RequireSettled();
        if (path is null)
            RequireLocalStore("'lapse drivers' without a FILE");

        using var book = path is null
            ? ExaminedBook.Stored(Data, Settings)
            : ExaminedBook.OfExtract(path, Settings, clock, options, cancellation);
        var rule = new CutOffRule(cutOff ?? Settings.Study.CutOff, Settings.Study, Today);
        return DriverSearch.Run(book, Settings.Study, rule.Choose(book.LatestDate), cancellation);
    }

    /// <summary>It needs no lock, and no run.</summary>
    public CallList Rank(RankRequest request, CancellationToken cancellation)
    {
        RequireSettled();
        RequireLocalStore("'lapse rank'");
        using var source = new LocalSource(Data);
        using var book = ExaminedBook.Stored(Data, Settings);
        return new CallList(book, source, Settings, RunSettings(), request, Today, cancellation);
    }

    /// <summary>
    /// The policies if this user can read them, and else the fact table. It needs no lock.
    /// </summary>
    public IQuerySource OpenForQueries(DateOnly? cutOff, CancellationToken cancellation)
    {
        RequireSettled();
        if (IsLocal && !Data.CanReadPolicies() && ResultStore.OpenExisting(Data) is { } results)
        {
            using (results)
                return cutOff is null
                    ? new FactQuerySource(results)
                    : throw LapseException.Usage(
                        "The policies cannot be read, so the cut-off must be that of the last run."
                    );
        }

        var source = OpenSource();
        try
        {
            return new PolicyQuerySource(
                source,
                RunSettings(),
                new CutOffRule(cutOff ?? Settings.Study.CutOff, Settings.Study, Today),
                cancellation
            );
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public RevertReport Revert(long loadId, CancellationToken cancellation)
    {
        using var store = OpenPolicies("Reverting a load");
        return LoadReversal.Revert(store, loadId, Data.Root, cancellation);
    }

    /// <summary>
    /// Takes the runs on reverted data off the dashboards, without waiting for the next run.
    /// </summary>
    public void WithdrawRevertedRuns(CancellationToken cancellation)
    {
        using var store = OpenPolicies("Withdrawing a run");
        using var results = ResultStore.OpenExisting(Data);
        if (results is null)
            return;

        Ledger(results).Withdraw(store.Loads.RevertedTokens(), cancellation);
        Report.WriteLatest(results, Data.Report, cancellation);
    }

    /// <summary>Lets a held run onto the dashboards, and brings the report up to date.</summary>
    /// <returns>False if it was not held.</returns>
    public bool Approve(long runId, string approver, CancellationToken cancellation)
    {
        using var results = ResultStore.Require(Data);
        var run = results.Succeeded(runId);
        using var store = IsLocal ? PolicyStore.OpenExisting(Data) : null;
        if (run.IsWithdrawn || store?.Loads.RevertedTokens().Contains(run.DataToken ?? "") == true)
            throw LapseException.Usage(
                $"Run {runId} cannot be approved: it is withdrawn, or its data was reverted. Run again."
            );
        if (!run.IsHeld)
            return false;

        Ledger(results).Approve(runId, approver, cancellation);
        Outbox.Add(Notice.Approved(run));
        Report.WriteLatest(results, Data.Report, cancellation);
        return true;
    }

    public IPolicySource OpenSource() =>
        IsLocal ? new LocalSource(Data) : new WarehouseSource(Settings, Today);

    public PolicyStore OpenPolicies(string purpose)
    {
        RequireLocalStore(purpose);
        return PolicyStore.OpenExisting(Data)
            ?? throw LapseException.Usage(
                $"Nothing has been loaded into {Data.Root}. Check --data and --config."
            );
    }

    /// <summary>The settings that a run's figures depend on, apart from its cut-off.</summary>
    public RunSettings RunSettings() => StudyFiles.ReadInto(Settings);

    // If even this write fails the run stays open, and the next writer closes it.
    private void RecordFailure(ResultStore results, long runId, Exception error)
    {
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
            var fault = Faults.Explain(error, Data.Results) ?? error;
            Ledger(results).Fail(runId, fault.Message, patience.Token);
        }
        catch (Exception second) when (Faults.Explain(second, Data.Results) is not null)
        {
            notify(
                $"Run {runId} could not be marked as failed; "
                    + "the next command that writes will do so"
            );
        }
    }

    private void RequireSettled()
    {
        if (Settings.Unsettled.Length > 0)
            throw OpenChoices.Refusal(Settings.Unsettled);
    }

    private void RequireLocalStore(string purpose)
    {
        if (IsLocal)
            return;

        throw LapseException.Usage(
            $"{purpose} needs the local store, and Source.Kind is {Settings.Source.Kind}: "
                + "the policies stay in the warehouse."
        );
    }

    private RunLedger Ledger(ResultStore results) => new(results, Settings.Worker, clock, notify);
}
