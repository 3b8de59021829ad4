using LapsePipeline.Intake;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Loads;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Drivers;

/// <summary>
/// The policies whose columns are ranked, in one snapshot: those in policies.db, or an extract's in
/// a store that is gone once this is disposed.
/// </summary>
internal sealed class ExaminedBook : IDisposable
{
    private readonly BookVersion _book;
    private readonly Action<RecordHandler, CancellationToken> _scan;
    private readonly IDisposable[] _held = [];

    private ExaminedBook(List<byte[]> records, BookVersion book, List<StoredColumn> columns)
    {
        _book = book;
        _scan = (handle, _) => records.ForEach(record => handle(new PolicyRecord(record)));
        Columns = columns;
        File = "";
    }

    private ExaminedBook(PolicyStore store)
    {
        _held = [store.Connection.BeginTransaction(deferred: true), store];
        _book = store.Book();
        _scan = (handle, cancellation) => store.Scan(_book, handle, cancellation);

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

    public bool HasIds => _book.HasIds;

    public bool HasSpells => _book.HasSpells;

    public bool HasAmounts => _book.HasAmounts;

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

    /// <summary>
    /// For an extract that is small enough to be held in memory. It is not judged.
    /// </summary>
    public static ExaminedBook OfSample(Extract extract)
    {
        var slots = ColumnSlots.Assign(extract.Layout.Kept, known: []);
        using var rows = StagedRows.Read(
            extract,
            slots,
            Path.GetTempPath(),
            new LoadOptions { IsTemporary = true }
        );
        var records = new List<byte[]>();
        var dates = new DataEndFinder(extract.Today);
        var policies = 0L;
        for (var distinct = rows.Distinct(); distinct.HasCurrent; distinct.Advance())
        {
            if (distinct.IsSetAside)
                continue;

            var policy = distinct.Current.Read(out _);
            records.Add(distinct.Current.Bytes.ToArray());
            dates.Add(policy);
            policies += policy.Count;
        }

        var end = Math.Max(0, dates.Find().Day);
        var book = new BookVersion
        {
            Policies = policies,
            HasDates = extract.Layout.HasDates,
            LatestDate = Days.Iso(end),
        };
        return new ExaminedBook(
            records,
            book.With(ExtractCalendar.Empty.With(end, rows.Dates.DatedPeriods)),
            [.. slots.Columns]
        );
    }

    public void Scan(RecordHandler handle, CancellationToken cancellation) =>
        _scan(handle, cancellation);

    public void Dispose() => Array.ForEach(_held, held => held.Dispose());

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
