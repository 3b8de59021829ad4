using System.Data;
using System.Text.Json;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Results;
using LapsePipeline.Store;
using LapsePipeline.Store.Files;
using LapsePipeline.Store.Loads;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Operations;

/// <summary>What the status learns from one database, which may be absent or unreadable.</summary>
internal abstract record StoredFacts
{
    /// <summary>Why the database could not be read. The other members then say nothing.</summary>
    public LapseException? Fault { get; init; }

    /// <summary>Whether the file is closed to this user, which says nothing of its state.</summary>
    public bool IsClosed => Fault is not null && Faults.IsDenial(Fault);

    /// <summary>A lock that another program holds will pass, and is thrown as it is.</summary>
    protected static T Read<T>(Database kind, string path, Func<SqliteConnection, T> read)
        where T : StoredFacts, new()
    {
        try
        {
            return kind.Read(path, connection => connection is null ? new T() : read(connection));
        }
        catch (Exception error) when (FaultOf(error, path) is { } fault)
        {
            if (fault.Code == ExitCode.Busy || error is OperationCanceledException)
                throw fault;

            return new T { Fault = fault };
        }
    }

    // The queries are fixed, so a missing table or a value that cannot be parsed is damage.
    private static LapseException? FaultOf(Exception error, string path) =>
        error switch
        {
            SqliteException { SqliteErrorCode: raw.SQLITE_ERROR } => Faults.Damaged(path),
            JsonException or FormatException or DataException => Faults.Damaged(path),
            _ => Faults.Explain(error, path),
        };
}

/// <summary>What the status learns from policies.db.</summary>
internal sealed record PolicyFacts : StoredFacts
{
    /// <summary>Null if there is no store.</summary>
    public BookVersion? Book { get; init; }

    public LoadReport? LastLoad { get; init; }

    public static PolicyFacts Read(DataDirectory data, HealthCheck? check) =>
        Read(Database.Policies, data.Policies, connection =>
        {
            check?.ReadThrough(Database.Policies, connection, data.Policies);
            var store = new PolicyStore(connection);
            return new PolicyFacts { Book = store.Book(), LastLoad = store.Loads.Find()?.Report() };
        });
}

/// <summary>What the status learns from results.db.</summary>
internal sealed record ResultFacts : StoredFacts
{
    /// <summary>The run started last, whatever became of it.</summary>
    public Run? Newest { get; init; }

    /// <summary>The run that dashboards show.</summary>
    public Run? Latest { get; init; }

    public IReadOnlyList<Run> Ended { get; init; } = [];

    /// <summary>The run that they would show if it were approved.</summary>
    public Run? Held { get; init; }

    /// <summary>When each of the runs that stand, or are held, began.</summary>
    public IReadOnlyList<DateTimeOffset> Successes { get; init; } = [];

    /// <summary>Those of <see cref="Latest"/>.</summary>
    public IReadOnlyList<WarningRow> Warnings { get; init; } = [];

    public static ResultFacts Read(DataDirectory data, HealthCheck? check) =>
        Read(Database.Results, data.Results, connection =>
        {
            check?.ReadThrough(Database.Results, connection, data.Results);
            return Of(new ResultStore(connection), data);
        });

    private static ResultFacts Of(ResultStore results, DataDirectory data)
    {
        var newest = results.Newest();
        if (newest?.Status == RunStatus.Running && ProcessLock.HeldBy(data.WriterLock) is null)
            newest = FinishedOrInterrupted(results, newest);

        var latest = results.Latest();
        return new ResultFacts
        {
            Newest = newest,
            Latest = latest,
            Successes = results
                .StandingOrHeld()
                .ConvertAll(run => DateTimeOffset.Parse(run.StartedAt)),
            Ended = results.Ended(),
            Held = results.AwaitingApproval(),
            Warnings = latest is null ? [] : results.Rows<WarningRow>(latest.RunId),
        };
    }

    // A run that is open while nobody writes was interrupted, unless it finished between the look
    // at the run and the look at the lock.
    private static Run FinishedOrInterrupted(ResultStore results, Run open)
    {
        var again = results.Newest();
        if (again != open)
            return again ?? open;

        return open with
        {
            Status = RunStatus.Failed,
            Error = RunLedger.Interrupted,
        };
    }
}
