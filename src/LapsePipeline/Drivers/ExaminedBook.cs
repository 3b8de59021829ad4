using LapsePipeline.Intake;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Drivers;

/// <summary>
/// The policies whose columns are ranked, in one snapshot: those in policies.db, or an extract's in
/// a store that is gone once this is disposed.
/// </summary>
internal sealed class ExaminedBook : IDisposable
{
    private readonly PolicyStore _store;
    private readonly SqliteTransaction _snapshot;
    private readonly BookVersion _book;

    private ExaminedBook(PolicyStore store)
    {
        _store = store;
        _snapshot = store.Connection.BeginTransaction(deferred: true);
        _book = store.Book();

        // A column that settings have named in two ways is stored twice, and the later is fresher.
        var stored = store.Columns().Where(_book.Has).GroupBy(column => column.Header);
        Columns = [.. stored.Select(twins => twins.Last())];
        File = store.Loads.LatestStanding()?.Report().File ?? "";
    }

    public List<StoredColumn> Columns { get; }

    /// <summary>The columns of the extract that are not among <see cref="Columns"/>.</summary>
    public List<ColumnNote> Skipped { get; } = [];

    public List<Warning> Warnings { get; } = [];

    /// <summary>The extract that was loaded last.</summary>
    public string File { get; }

    public long Policies => _book.Policies;

    public bool HasDates => _book.HasDates;

    public ExtractCalendar Calendar => _book.Calendar();

    public DateOnly? LatestDate => _book.LatestDate is { } date ? Days.FromIso(date) : null;

    public static ExaminedBook Stored(DataDirectory data, LapseSettings settings)
    {
        var store = PolicyStore.OpenExisting(data) ?? throw NothingLoaded(data);
        return Over(store, () =>
        {
            var book = new ExaminedBook(store);
            if (book.Policies == 0)
                throw NothingLoaded(data);

            var notStored = book.NotStored(settings);
            book.Skipped.AddRange(notStored.Select(name => new ColumnNote(name, "is not stored")));
            return book;
        });
    }

    public static ExaminedBook OfExtract(
        string path,
        LapseSettings settings,
        TimeProvider clock,
        LoadOptions options,
        CancellationToken cancellation
    )
    {
        var columns = new ExtractColumns(path, settings);
        var temporary = options with { IsTemporary = true };
        var store = PolicyStore.Temporary();
        var loader = new Loader(store, columns.Settings, clock, path, temporary, cancellation);
        return Over(store, () =>
        {
            var load = loader.Load().Report;
            var book = new ExaminedBook(store);
            book.Skipped.AddRange(columns.Skipped);
            book.Warnings.AddRange(load.Warnings);
            if (load.Rejected > 0)
                book.Warnings.Add(RowsSetAside(load));
            return book;
        });
    }

    public void Scan(RecordHandler handle, CancellationToken cancellation) =>
        _store.Scan(_book, handle, cancellation);

    public void Dispose()
    {
        _snapshot.Dispose();
        _store.Dispose();
    }

    private static ExaminedBook Over(PolicyStore store, Func<ExaminedBook> open)
    {
        try
        {
            return open();
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    private static LapseException NothingLoaded(DataDirectory data) =>
        LapseException.Usage(
            $"There are no policies in {data.Root}. Examine an extract with "
                + "'lapse drivers FILE', or check --data and --config."
        );

    private static Warning RowsSetAside(LoadReport load) =>
        new(
            "rows_set_aside",
            $"{load.Rejected:N0} of {load.Rows:N0} rows cannot be used, and were left out. "
                + "'lapse load --dry-run' gives the reasons."
        );

    // The store does not know what it left behind, and the extract may have gone or changed.
    private List<string> NotStored(LapseSettings settings)
    {
        try
        {
            var stored = Columns.Select(column => ColumnNames.Key(column.Header));
            return [.. new ExtractColumns(File, settings).Usable.ExceptBy(stored, ColumnNames.Key)];
        }
        catch (Exception error) when (Faults.Explain(error, File) is not null)
        {
            return [];
        }
    }
}
