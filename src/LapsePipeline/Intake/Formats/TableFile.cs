using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// A file with a table somewhere in it, or a folder of such files. The format is told from the
/// first bytes; the delimiter or sheet, and the header below any title rows, are those that the
/// caller's score likes best.
/// </summary>
internal sealed class TableFile
{
    private readonly HeaderRow _header;
    private readonly DayZone _zone;

    private TableFile(string name, HeaderRow header, DayZone zone)
    {
        Name = name;
        _header = header;
        _zone = zone;
    }

    /// <summary>The file as the user named it.</summary>
    public string Name { get; }

    public string[] Header => _header.Names;

    public long HeaderLine => _header.Line;

    public int Score => _header.Score;

    private static ReadOnlySpan<byte> ParquetSignature => "PAR1"u8;

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    private static ReadOnlySpan<byte> XlsSignature => [0xD0, 0xCF, 0x11, 0xE0];

    /// <param name="score">How many of the wanted columns a row names.</param>
    /// <param name="timeZone">Worker.TimeZone.</param>
    public static TableFile Find(
        string path,
        InputSettings input,
        Func<string[], int> score,
        string timeZone = "UTC"
    )
    {
        Part PartIn(string file)
        {
            var table = InFile(SourceFile.At(file), input, score, DayZone.Named(timeZone));
            var inPath = Parts
                .ColumnsInPath(file)
                .ExceptBy(table.Header.Select(ColumnNames.Key), column =>
                    ColumnNames.Key(column.Name)
                );
            return new Part(table, [.. inPath]);
        }

        var parts = Parts.Of(path).ConvertAll(PartIn);
        return parts is [{ ColumnsInPath: [] } only] ? only.Table : OfParts(path, parts, score);
    }

    /// <summary>The same table with only these rows, which are held in memory.</summary>
    public TableFile With(IEnumerable<string[]> rows)
    {
        List<string[]> table = [Header, .. rows];
        return new TableFile(
            Name,
            new HeaderRow(() => new RowsReader(table), Header, Line: 1, Score),
            _zone
        );
    }

    /// <summary>A new reader, on the header row.</summary>
    public TableReader Open()
    {
        var reader = _header.OpenTable();
        reader.Zone = _zone;
        try
        {
            while (reader.Line < HeaderLine)
            {
                if (!reader.Read())
                    break;
            }

            (reader as WorkbookReader)?.BeginRows();
            return reader;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    private static TableFile InFile(
        SourceFile file,
        InputSettings input,
        Func<string[], int> score,
        DayZone zone
    )
    {
        var header = FindHeader(file, input, new HeaderSearch(score));
        if (header is null)
            throw LapseException.Refused($"{file.Name} is empty. Export it again.");

        if (header.Score == 0 && header.Names.Any(LooksBinary))
        {
            throw LapseException.Refused(
                $"{file.Name} is not a kind of file that can be read. "
                    + "Use CSV, TSV (either may be gzipped), .xlsx, .xls or Parquet."
            );
        }

        return new TableFile(file.Name, header, zone);
    }

    private static TableFile OfParts(string path, List<Part> parts, Func<string[], int> score)
    {
        if (parts.Count == 0)
            throw LapseException.Refused($"{path} is a folder with no tables in it.");

        var names = parts[0].Header;
        if (parts.Find(part => !part.Header.Order().SequenceEqual(names.Order())) is { } odd)
        {
            throw LapseException.Refused(
                $"{path} is read as one extract, but {odd.Table.Name} has other columns than "
                    + $"{parts[0].Table.Name}. Take one of them out, or name the files one by one."
            );
        }

        var header = new HeaderRow(() => new PartsReader(parts), names, Line: 1, score(names));
        return new TableFile(path, header, parts[0].Table._zone);
    }

    private static HeaderRow? FindHeader(SourceFile file, InputSettings input, HeaderSearch search)
    {
        if (file.Signature().SequenceEqual(ZipSignature))
            file = file.Unzipped() ?? file;

        var signature = file.Signature();
        if (signature.SequenceEqual(ParquetSignature))
            return search.InFile(
                () => file.OpenReader(bytes => new ParquetTableReader(bytes, file.Name)),
                rows: 1
            );

        if (signature.SequenceEqual(ZipSignature))
            return new SheetChoice(file, isZipped: true, search).Choose(input.Sheet);

        if (signature.SequenceEqual(XlsSignature))
            return new SheetChoice(file, isZipped: false, search).Choose(input.Sheet);

        return new DelimiterChoice(file, input.Encoding, search).Choose();
    }

    // No text has the control characters that come before the tab.
    private static bool LooksBinary(string name) => name.Any(c => c < '\t');
}
