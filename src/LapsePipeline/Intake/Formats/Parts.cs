namespace LapsePipeline.Intake.Formats;

/// <summary>
/// The files of one extract. Spark, Hive and DuckDB write a table as a folder of parts, and may
/// move a column into the names of its subfolders, as in status=lapsed/part-0.parquet.
/// </summary>
internal static class Parts
{
    private const string NullInPath = "__HIVE_DEFAULT_PARTITION__";

    /// <summary>In order. A file is its own only part.</summary>
    public static List<string> Of(string path)
    {
        if (!Directory.Exists(path))
            return [path];

        return
        [
            .. Directory
                .EnumerateFiles(path, "*", SearchOption.AllDirectories)
                .Where(file => !SourceFile.IsNoTable(Path.GetRelativePath(path, file)))
                .Where(file => new FileInfo(file).Length > 0)
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// The columns that the folders directly above a file name, the outermost first.
    /// </summary>
    public static List<(string Name, string Value)> ColumnsInPath(string file)
    {
        var columns = new List<(string, string)>();
        var folder = new FileInfo(file).Directory;
        for (
            ;
            folder?.Name.Split('=', 2) is [{ Length: > 0 } name, var value];
            folder = folder.Parent
        )
        {
            var text = value is NullInPath or "NULL" ? "" : Uri.UnescapeDataString(value);
            columns.Insert(0, (Uri.UnescapeDataString(name), text.Trim()));
        }

        return columns;
    }
}
