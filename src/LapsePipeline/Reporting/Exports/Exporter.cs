using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Exports;

/// <summary>In lower case, each is also the ending of its files.</summary>
internal enum ExportFormat
{
    Csv,
    Xlsx,
    Parquet,
}

/// <summary>
/// One run's result tables as files: a workbook with a sheet for each table, or a file for each.
/// </summary>
internal sealed class Exporter(ResultStore store, long runId, CancellationToken cancellation)
{
    public static string[] TableNames =>
        ["runs", .. ResultTables.OfFigures.Select(table => table.Name)];

    /// <param name="target">A file if it has the format's ending, or else a directory.</param>
    /// <returns>The files written.</returns>
    public List<string> Export(string[] tables, ExportFormat format, string target)
    {
        var chosen = Array.ConvertAll(tables, Find);
        var extension = "." + Json.Name(format);
        var isFile = target.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
        string PathOf(string name) => isFile ? target : Path.Combine(target, name + extension);

        if (format == ExportFormat.Xlsx)
        {
            var workbook = PathOf("results");
            WorkbookExport.Write(chosen, workbook);
            return [workbook];
        }

        if (isFile && tables.Length > 1)
        {
            throw LapseException.Usage(
                $"A {extension} file holds one table. Choose one with --table, or give a "
                    + "directory as --out."
            );
        }

        var files = new List<string>();
        foreach (var table in chosen)
        {
            var path = PathOf(table.Name);
            if (format == ExportFormat.Csv)
                Csv.WriteFile(
                    path,
                    [.. table.Columns().Select(column => column.Name)],
                    table.Rows()
                );
            else
                ParquetExport.Write(table, path, cancellation);

            files.Add(path);
        }

        return files;
    }

    private ExportedTable Find(string name)
    {
        if (TableNames.Contains(name))
            return new ExportedTable(store, runId, name, cancellation);

        var known = string.Join(", ", TableNames);
        throw LapseException.Usage($"There is no table '{name}'. The tables are {known}.");
    }
}
