using System.IO.Compression;
using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace LapsePipeline.Intake.Formats;

/// <summary>Delimited text, plain or gzipped.</summary>
internal sealed partial class DelimitedReader : TableReader
{
    public const string Delimiters = ",;\t|";

    private readonly string _name;
    private readonly char _delimiter;
    private readonly WesternFallback? _fallback;
    private readonly bool _isPacked;
    private readonly StreamReader _text;
    private CsvDataReader? _csv;
    private long _nextLine = 1, _characters;
    private int _widest;

    public DelimitedReader(FileStream file, string name, char delimiter, string? encoding)
        : base(file)
    {
        (_name, _delimiter) = (name, delimiter);
        _isPacked = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;

        var head = new byte[2048];
        var length = Guarded(() => Content().ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        (var detected, _fallback) = TextEncodings.Detect(head.AsSpan(0, length), encoding);
        _text = new StreamReader(Content(), detected, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    public override char? Delimiter => _delimiter;

    public override IEnumerable<Warning> Warnings => _fallback is { WasUsed: true }
        ? [new Warning("encoding_assumed", $"{_name} is not UTF-8 and was read as Windows-1252. If accented letters look wrong, set Input.Encoding.")]
        : [];

    public override ReadOnlySpan<char> this[int field]
    {
        get
        {
            var text = field < FieldCount && _csv is not null ? _csv.GetFieldSpan(field) : default;
            return text.IsEmpty || (text[0] is > '"' and < (char)127 and not '=' && text[^1] is > ' ' and < (char)127) ? text : Unwrapped(text);
        }
    }

    public override bool Read()
    {
        Line = _nextLine++;
        try
        {
            if (!(_csv ??= Open()).Read()) return false;
        }
        catch (Exception error) when (Explain(error) is { } refusal)
        {
            throw refusal;
        }

        FieldCount = _csv.RowFieldCount;
        var raw = _csv.GetRawRecordSpan();
        if (FieldCount > Limits.Columns) throw Refusal($"the row has {FieldCount:N0} columns and the limit is {Limits.Columns:N0}. Export fewer columns.");
        if (_isPacked && (_characters += raw.Length) > Limits.UnpackedAllowance && _characters > Limits.UnpackedAllowance + Limits.PackingRatio * File.Position)
            throw Refusal($"the file unpacks to more than {Limits.PackingRatio} times its size, which no real extract does. If it is one, unpack it first.");
        if (raw.Contains('"')) CheckQuotedRecord(raw, _csv);
        _widest = Math.Max(_widest, FieldCount);
        return true;
    }

    public override void Dispose()
    {
        _csv?.Dispose();
        _text.Dispose();
        base.Dispose();
    }

    // Spaces outside the quotes, and the ="007" that keeps zeros in a spreadsheet.
    private static ReadOnlySpan<char> Unwrapped(ReadOnlySpan<char> text) => text.Trim().Trim("\uFEFF\u200B\u001A") switch
    {
        ['"', .. var inner, '"'] when !inner.Contains('"') => inner.Trim(),
        ['=', '"', .. var inner, '"'] => inner,
        var plain => plain,
    };

    // A line break inside quotes is fine in an address. A quote that was never closed would swallow whole policies unseen.
    private void CheckQuotedRecord(ReadOnlySpan<char> raw, CsvDataReader csv)
    {
        var isLast = raw[^1] is not ('\n' or '\r');
        if (!isLast && raw.TrimEnd("\r\n").IndexOfAny('\r', '\n') < 0) return;

        var isUnclosed = raw.Count('"') % 2 == 1 && (raw[0] == '"' || raw.Contains([_delimiter, '"'], StringComparison.Ordinal));
        for (var field = 0; field < FieldCount; field++)
        {
            var text = csv.GetFieldSpan(field);
            var breaks = text.Count('\n') + text.Count('\r') - text.Count("\r\n");
            isUnclosed |= breaks > 0 && text.Count(_delimiter) >= Math.Max(2, _widest - 1) && DateLike().IsMatch(text);
            _nextLine += breaks;
        }

        if (isUnclosed) throw Refusal("a quotation mark is opened and not closed, so the rows after it cannot be told apart. Mend that line, or export the file again.");
    }

    // The parser always has a comment character, and would drop those lines in silence.
    private CsvDataReader Open() => CsvDataReader.Create(_text, new CsvDataReaderOptions
    {
        HasHeaders = false,
        Delimiter = _delimiter,
        CsvStyle = CsvStyle.Lax,
        BufferSize = 1 << 16,
        MaxBufferSize = Limits.LineCharacters,
        Comment = '\u0001',
        CommentHandler = new Action<CsvDataReader, string>((_, _) => throw Refusal("the line starts with a control character. Is this a text file?")),
    });

    private Stream Content()
    {
        File.Position = 0;
        return _isPacked ? new GZipStream(File, CompressionMode.Decompress, leaveOpen: true) : File;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (Explain(error) is { } refusal)
        {
            throw refusal;
        }
    }

    private LapseException? Explain(Exception error) => error switch
    {
        CsvRecordTooLargeException => Refusal($"the line is longer than the limit of {Limits.LineCharacters:N0} characters. Look for a quotation mark that is not closed."),
        CsvFormatException => Refusal($"{error.Message} Export the file again."),
        InvalidDataException => LapseException.Refused($"{_name} is a damaged or incomplete gzip file. Copy or export it again."),
        _ => null,
    };

    private LapseException Refusal(string problem) => LapseException.Refused($"{_name} line {Line}: {problem}");

    [GeneratedRegex(@"\d{5}|\d[-/. ]?[A-Za-z]{3}[-/. ]?\d|\d[-/.]\d+[-/.]\d")]
    private static partial Regex DateLike();
}
