using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// A file with a table somewhere in it. The format is told from the first bytes; the delimiter or sheet, and the
/// header below any title rows, are those that the caller's score likes best.
/// </summary>
internal sealed class TableFile
{
    private readonly Func<TableReader> _open;

    private TableFile(string name, Candidate best) => (Name, _open, Header, HeaderLine, Score) = (name, best.Open, best.Header, best.Line, best.Score);

    /// <summary>The file as the user named it.</summary>
    public string Name { get; }

    public string[] Header { get; }

    public long HeaderLine { get; }

    public int Score { get; }

    /// <param name="score">How many of the wanted columns a row names.</param>
    public static TableFile Find(string path, InputSettings input, Func<string[], int> score)
    {
        var head = new byte[4];
        using (var file = OpenFile(path)) file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        var best = head switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] => Probe(() => Open(path, file => new ParquetTableReader(file, path)), score, rows: 1),
            [(byte)'P', (byte)'K', 3, 4] => BestSheet(path, isZipped: true, input.Sheet, score),
            [0xD0, 0xCF, 0x11, 0xE0] => BestSheet(path, isZipped: false, input.Sheet, score),
            _ => BestDelimiter(path, input.Encoding, score),
        };
        if (best is null) throw LapseException.Refused($"{path} is empty. Export it again.");
        return best.Score == 0 && best.Header.Any(name => name.Any(c => c < '\t'))
            ? throw LapseException.Refused($"{path} is not a kind of file that can be read. Use CSV, TSV (either may be gzipped), .xlsx, .xls or Parquet.")
            : new TableFile(path, best);
    }

    /// <summary>A new reader, on the header row.</summary>
    public TableReader Open()
    {
        var reader = _open();
        try
        {
            (reader as WorkbookReader)?.ShowErrors();
            while (reader.Line < HeaderLine)
                if (!reader.Read()) break;
            return reader;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public static FileStream OpenFile(string path)
    {
        if (!File.Exists(path)) throw LapseException.Refused(Directory.Exists(path) ? $"{path} is a directory. Name the files in it." : $"{path} does not exist. Check the name.");
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 12, FileOptions.SequentialScan);
        if (file.CanSeek) return file;
        file.Dispose();
        throw LapseException.Refused($"{path} is a pipe, and an extract may need to be read twice. Save it as a file first.");
    }

    private static Candidate? BestDelimiter(string path, string? encoding, Func<string[], int> score)
    {
        Func<TableReader> With(char delimiter) => () => Open(path, file => new DelimitedReader(file, path, delimiter, encoding));

        // Excel's own hint is a first line such as sep=;
        using (var first = With('\u001F')())
            if (first.Read() && first[0] is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var stated] && stated is < (char)127 and not '"') return Probe(With(stated), score, skip: 1);

        LapseException? refusal = null;
        var candidates = new List<Candidate?>();
        foreach (var delimiter in DelimitedReader.Delimiters)
        {
            try
            {
                candidates.Add(Probe(With(delimiter), score));
            }
            catch (LapseException error)
            {
                refusal ??= error;
            }
        }

        var best = candidates.MaxBy(candidate => (candidate?.Score, candidate?.Header.Length));
        return best is not { Score: > 0 } && refusal is not null ? throw refusal : best;
    }

    private static Candidate? BestSheet(string path, bool isZipped, string? wanted, Func<string[], int> score)
    {
        WorkbookReader OpenSheet(int index)
        {
            var reader = Open(path, file => new WorkbookReader(file, path, isZipped));
            for (var i = 0; i < index; i++) reader.NextSheet();
            return reader;
        }

        var sheets = new List<(string Name, bool IsHidden, Candidate? Found)>();
        using (var workbook = OpenSheet(0))
            do
            {
                var index = sheets.Count;
                sheets.Add((workbook.SheetName, workbook.IsHidden, Search(workbook, () => OpenSheet(index), score, Limits.RowsAboveHeader, 0)));
            }
            while (workbook.NextSheet());

        var names = string.Join(", ", sheets.Select(sheet => $"'{sheet.Name}'"));
        if (wanted is not null)
            return sheets.FindIndex(sheet => wanted.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var chosen
                ? sheets[chosen].Found
                : throw LapseException.Refused($"{path} has no sheet '{wanted}'. Its sheets are {names}. Correct Input.Sheet.");

        var best = sheets.MaxBy(sheet => (sheet.Found?.Score, !sheet.IsHidden));
        var rivals = sheets.FindAll(sheet => 2 * sheet.Found?.Score >= best.Found?.Score && sheet.IsHidden == best.IsHidden);
        return rivals.Count > 1 && best.Found?.Score > 0
            ? throw LapseException.Refused($"{path}: the sheets {string.Join(" and ", rivals.Select(sheet => $"'{sheet.Name}'"))} could each hold the data. Choose one with Input.Sheet, or put them together on one.")
            : best.Found;
    }

    private static Candidate? Probe(Func<TableReader> open, Func<string[], int> score, int rows = Limits.RowsAboveHeader, int skip = 0)
    {
        using var reader = open();
        return Search(reader, open, score, rows, skip);
    }

    // The best row among the first few. Where none scores, the first of the widest, so that an error can list what was found.
    private static Candidate? Search(TableReader reader, Func<TableReader> open, Func<string[], int> score, int rows, int skip)
    {
        Candidate? best = null;
        for (var row = 0; row < rows && ReadOn(); row++)
        {
            if (row < skip || reader.IsBlank()) continue;
            var fields = reader.Fields();
            var candidate = new Candidate(open, fields, reader.Line, score(fields));
            if (best is null || candidate.Score > best.Score || (best.Score == 0 && candidate.Named > best.Named)) best = candidate;
        }

        return best;

        // A fault below the header is reported when the rows are read.
        bool ReadOn()
        {
            try
            {
                return reader.Read();
            }
            catch (LapseException) when (best is { Score: > 0 })
            {
                return false;
            }
        }
    }

    private static T Open<T>(string path, Func<FileStream, T> create)
    {
        var file = OpenFile(path);
        try
        {
            return create(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private sealed record Candidate(Func<TableReader> Open, string[] Header, long Line, int Score)
    {
        public int Named => Header.Count(name => name.Length > 0);
    }
}
