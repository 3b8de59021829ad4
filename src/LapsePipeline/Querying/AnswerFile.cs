using LapsePipeline.Reporting.Exports;

namespace LapsePipeline.Querying;

/// <summary>Where an answer is to be written.</summary>
internal sealed record AnswerFile(string Path, ExportFormat Format)
{
    public static AnswerFile At(string path) =>
        Enum.GetValues<ExportFormat>()
            .Where(format => path.EndsWith($".{format}", StringComparison.OrdinalIgnoreCase))
            .ToList()
            is [var format]
            ? new(path, format)
            : throw LapseException.Usage(
                $"--out is {path}, and must end in .csv, .xlsx or .parquet."
            );

    public void Write(Answer answer, CancellationToken cancellation)
    {
        var rows = answer.Values().ToList();
        if (Format == ExportFormat.Csv)
            Csv.WriteFile(Path, answer.Headings, rows);
        else if (Format == ExportFormat.Xlsx)
            WorkbookExport.Write([new Sheet("Answer", answer.Headings, rows)], Path);
        else
            WriteParquet(answer.Headings, rows, cancellation);
    }

    // A column of numbers with a "(missing)" among them is text.
    private void WriteParquet(
        string[] headings,
        List<object?[]> rows,
        CancellationToken cancellation
    )
    {
        string TypeOf(int column) =>
            rows.Exists(row => row[column] is string) ? "TEXT"
            : rows.Exists(row => row[column] is int or long) ? "INTEGER"
            : "REAL";

        var columns = headings
            .Select(
                (name, column) => new ExportedTable.Column { Name = name, Type = TypeOf(column) }
            )
            .ToList();

        object? Typed(object? value, int column) =>
            value is int whole
                ? columns[column].Type == "TEXT"
                    ? $"{whole}"
                    : (long)whole
                : value;

        WholeFile.Write(Path, stream =>
            ParquetExport.Write(
                columns,
                rows.Select(row => row.Select(Typed).ToArray()),
                stream,
                cancellation
            )
        );
    }
}
