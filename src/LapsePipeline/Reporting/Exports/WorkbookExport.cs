using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace LapsePipeline.Reporting.Exports;

/// <summary>A table to write. Its values are null, numbers, dates or text.</summary>
internal sealed record Sheet(string Name, string[] Headings, IEnumerable<object?[]> Rows);

/// <summary>Tables as the sheets of an Excel workbook.</summary>
internal static class WorkbookExport
{
    // Excel's limits. One more row holds the headings.
    private const int MaxRows = 1_048_575;
    private const int MaxColumns = 16_384;
    private const int MaxCellLength = 32_767;

    // In characters.
    private const int WidestColumn = 120;

    public static void Write(IReadOnlyList<ExportedTable> tables, string path)
    {
        var sheets = new Dictionary<string, object>();
        foreach (var table in tables)
        {
            var count = table.CountRows();
            if (count > MaxRows)
            {
                throw LapseException.Usage(
                    $"{table.Name} has {count:N0} rows, more than a sheet holds. Use --format "
                        + "parquet or csv, or choose tables with --table."
                );
            }

            // An empty table gets a sheet only if it is all that was asked for.
            if (count > 0 || tables.Count == 1)
                sheets[table.Name] = Cells(SheetOf(table));
        }

        WholeFile.Write(path, stream => stream.SaveAs(sheets));
    }

    /// <summary>Sheets for people to read, with columns as wide as their text.</summary>
    public static void Write(IReadOnlyList<Sheet> sheets, string path)
    {
        static bool IsTooLarge(Sheet sheet) =>
            sheet.Headings.Length > MaxColumns || sheet.Rows.Count() > MaxRows;

        if (sheets.FirstOrDefault(IsTooLarge) is { } large)
            throw LapseException.Usage(
                $"'{large.Name}' is more than a sheet holds. Use a .csv file."
            );

        var cells = sheets.ToDictionary(sheet => sheet.Name, object (sheet) => Cells(sheet));
        var layout = new OpenXmlConfiguration
        {
            FastMode = true,
            EnableAutoWidth = true,
            MaxWidth = WidestColumn,
            AutoFilter = false,
        };

        // Widths are filled in afterwards, so the workbook must be open to reading too.
        using var workbook = new MemoryStream();
        workbook.SaveAs(cells, configuration: layout);
        WholeFile.Write(path, workbook.WriteTo);
    }

    private static Sheet SheetOf(ExportedTable table)
    {
        static object? Typed(ExportedTable.Column column, object? value) =>
            value is string date && column.Type == "DATE" ? DateTime.Parse(date) : value;

        var columns = table.Columns();
        return new Sheet(
            table.Name,
            [.. columns.Select(column => column.Name)],
            table.Rows().Select(row => columns.Zip(row, Typed).ToArray())
        );
    }

    private static IEnumerable<IDictionary<string, object?>> Cells(Sheet sheet)
    {
        static object? Shortened(object? value) =>
            value is string { Length: > MaxCellLength } text ? text[..MaxCellLength] : value;

        foreach (var row in sheet.Rows)
            yield return sheet.Headings.Zip(row.Select(Shortened)).ToDictionary();
    }
}
