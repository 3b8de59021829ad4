using System.Text;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Store;
using LapsePipeline.Store.Sorting;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Reporting.Policies;

/// <param name="NotFound">The ids that were asked for, and are not in the book.</param>
internal sealed record ExportedBook(long Rows, long Policies, IReadOnlyList<string> NotFound);

/// <summary>What a record becomes in a file.</summary>
internal interface IPolicyRows
{
    List<ExportedTable.Column> Columns { get; }

    List<object?[]> RowsOf(PolicyRecord record);
}

/// <summary>
/// One version of the book as a plain table in order of id, in bounded memory. Use it inside a
/// transaction, and once.
/// </summary>
/// <param name="ids">Null for every policy.</param>
internal sealed class BookExport(
    PolicyStore store,
    BookVersion book,
    PolicyIds? ids,
    CancellationToken cancellation
)
{
    private const string TableName = "policies";

    private readonly HashSet<string> _found = [];
    private long _policiesInBook;
    private long _policies;
    private long _rows;
    private bool _isAnyTaken;
    private bool _hasAccents;

    /// <summary>By default, one row with the policy as it is stored.</summary>
    public IPolicyRows Layout { get; init; } =
        new AsStored(new PolicyColumns(store, [book]), book.HasSpells);

    public ExportedBook Write(BookFile file)
    {
        WholeFile.FillPrivate(file.Path, partial => Fill(partial, file));
        return new ExportedBook(_rows, _policies, [.. ids?.All.Except(_found) ?? []]);
    }

    private void Fill(string partial, BookFile file)
    {
        using var sorter = new RecordSorter(Path.GetDirectoryName(partial) ?? ".");
        store.Scan(book, record => Take(record, sorter), cancellation);
        if (_policiesInBook != book.Policies)
            throw Faults.Damaged(store.Connection.DataSource);

        if (ids is not null && !_isAnyTaken)
        {
            throw LapseException.Usage(
                "The book has no policy with any of those ids, so nothing was written. "
                    + "Without --out, their history is searched too."
            );
        }

        var rows = Rows(sorter.Finish());
        if (file.Format == BookFormat.Csv)
            WriteCsv(rows, partial);
        else if (file.Format == BookFormat.Parquet)
            WriteParquet(rows, partial);
        else
            WriteSqlite(rows, partial, file);
    }

    private void Take(PolicyRecord record, RecordSorter sorter)
    {
        var policy = record.Read(out var columns);
        _policiesInBook += policy.Count;
        if (ids is not null)
        {
            if (!book.HasIds || !ids.Name(record, book.HasSpells))
                return;

            _found.UnionWith(ids.Naming(Encoding.UTF8.GetString(record.Id), book.HasSpells));
        }

        _isAnyTaken = true;
        _policies += policy.Count;
        _hasAccents |= !Ascii.IsValid(record.Id) || !Ascii.IsValid(columns);
        sorter.Add(record);
    }

    private IEnumerable<object?[]> Rows(SortedRecords records)
    {
        for (; records.HasCurrent; records.Advance())
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var row in Layout.RowsOf(records.Current))
            {
                _rows++;
                yield return row;
            }
        }
    }

    private void WriteCsv(IEnumerable<object?[]> rows, string path)
    {
        var header = Csv.Line(Layout.Columns.Select(column => column.Name));

        // The mark tells Excel that the text is UTF-8. Without accents none is needed.
        var encoding = new UTF8Encoding(_hasAccents || !Ascii.IsValid(header));
        using var output = new StreamWriter(path, append: false, encoding) { NewLine = "\n" };
        output.WriteLine(header);
        foreach (var row in rows)
            output.WriteLine(Csv.Line(row));
    }

    private void WriteParquet(IEnumerable<object?[]> rows, string path)
    {
        using var stream = File.Create(path);
        ParquetExport.Write(Layout.Columns, rows, stream, cancellation);
    }

    private void WriteSqlite(IEnumerable<object?[]> rows, string path, BookFile file)
    {
        try
        {
            SqliteExport.Write(TableName, Layout.Columns, rows, path);
        }
        catch (SqliteException error) when (Faults.Explain(error, file.Path) is { } fault)
        {
            throw fault;
        }
    }

    private sealed class AsStored(PolicyColumns columns, bool hasSpells) : IPolicyRows
    {
        public List<ExportedTable.Column> Columns => columns.All;

        public List<object?[]> RowsOf(PolicyRecord record) => [columns.Values(record, hasSpells)];
    }
}
