using Parquet;
using Parquet.Schema;

namespace LapsePipeline.Reporting.Exports;

/// <summary>A table as a Parquet file, with the types that its columns declare.</summary>
internal static class ParquetExport
{
    private const int RowsPerGroup = 100_000;

    public static void Write(ExportedTable table, string path, CancellationToken cancellation) =>
        WholeFile.Write(path, stream => Write(table.Columns(), table.Rows(), stream, cancellation));

    /// <param name="rows">Read a group at a time. Values are null, long, double or string.</param>
    public static void Write(
        List<ExportedTable.Column> columns,
        IEnumerable<object?[]> rows,
        Stream stream,
        CancellationToken cancellation
    ) => WriteAsync(columns, rows, stream, cancellation).GetAwaiter().GetResult();

    private static async Task WriteAsync(
        List<ExportedTable.Column> columns,
        IEnumerable<object?[]> allRows,
        Stream stream,
        CancellationToken cancellation
    )
    {
        var fields = columns.ConvertAll(Field);
        var schema = new ParquetSchema(fields);
        await using var writer = await ParquetWriter.CreateAsync(
            schema,
            stream,
            cancellationToken: cancellation
        );

        foreach (var rows in allRows.Chunk(RowsPerGroup))
        {
            using var group = writer.CreateRowGroup();
            for (var i = 0; i < columns.Count; i++)
            {
                var values = Array.ConvertAll(rows, row => row[i]);
                await WriteColumn(group, fields[i], columns[i].Type, values, cancellation);
            }
        }
    }

    private static DataField Field(ExportedTable.Column column) =>
        column.Type switch
        {
            "INTEGER" => new DataField<long?>(column.Name),
            "REAL" => new DataField<double?>(column.Name),
            "DATE" => new DateTimeDataField(column.Name, DateTimeFormat.Date, isNullable: true),
            _ => new DataField<string>(column.Name),
        };

    private static Task WriteColumn(
        ParquetRowGroupWriter group,
        DataField field,
        string type,
        object?[] values,
        CancellationToken cancellation
    )
    {
        Task WriteAs<T>(Converter<object?, T?> convert)
            where T : struct
        {
            var typed = Array.ConvertAll(values, convert);
            return group.WriteAsync<T>(field, typed, cancellationToken: cancellation);
        }

        return type switch
        {
            "INTEGER" => WriteAs<long>(value => (long?)value),
            "REAL" => WriteAs<double>(value => (double?)value),
            "DATE" => WriteAs<DateTime>(value =>
                value is string date ? DateTime.Parse(date) : null
            ),
            _ => group.WriteAsync(field, Array.ConvertAll(values, value => (string?)value)),
        };
    }
}
