using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace LapsePipeline.Intake.Formats;

/// <summary>Delimited text, plain or gzipped.</summary>
internal sealed partial class DelimitedReader : FileTableReader
{
    public const string Delimiters = ",;\t|";

    private const int BufferSize = 1 << 16;
    private const int BatchSize = 1 << 18;
    private const char LastPrintableAscii = '~';

    // A byte-order mark, a space of no width, and the end-of-file mark of DOS.
    private const string Invisibles = "\uFEFF\u200B\u001A";

    private readonly string _name;
    private readonly char _delimiter;
    private readonly bool _isPacked;
    private readonly WesternFallback? _fallback;
    private readonly StreamReader _text;

    // The parser takes over for good once the lines are no longer plain.
    private readonly PlainLines _plain;
    private CsvDataReader? _csv;

    private long _nextLine = 1;
    private long _unpackedCharacters;
    private int _mostFields;

    public DelimitedReader(FileStream file, string name, char delimiter, string? encoding)
        : base(file)
    {
        _name = name;
        _delimiter = delimiter;
        _isPacked = StartsAsGzip(file);

        var detected = TextEncodings.Detect(ReadHead(), encoding);
        _fallback = detected.Fallback;
        _text = new StreamReader(
            ContentFromStart(),
            detected.Encoding,
            detectEncodingFromByteOrderMarks: true,
            BufferSize
        );
        _plain = new PlainLines(_text, delimiter, BatchSize);
    }

    public override char? Delimiter => _delimiter;

    public override IEnumerable<Warning> Warnings
    {
        get
        {
            if (_fallback is not { WasUsed: true })
                return [];

            var message =
                $"{_name} is not UTF-8 and was read as Windows-1252. "
                + "If accented letters look wrong, set Input.Encoding.";
            return [new Warning("encoding_assumed", message)];
        }
    }

    public override ReadOnlySpan<char> this[int field]
    {
        get
        {
            if (field >= FieldCount)
                return default;

            return _csv is null ? Trimmed(_plain[field]) : ParsedField(_csv, field);
        }
    }

    public override bool Read()
    {
        Line = _nextLine;
        _nextLine++;
        try
        {
            return ReadPlain() || ReadParsed();
        }
        catch (Exception error) when (Explain(error) is { } refusal)
        {
            throw refusal;
        }
    }

    public override void Dispose()
    {
        _plain.Dispose();
        _csv?.Dispose();
        _text.Dispose();
        base.Dispose();
    }

    private bool ReadPlain()
    {
        if (_csv is not null || !_plain.Read())
            return false;

        TakeRow(_plain.FieldCount, _plain.Length);
        _mostFields = Math.Max(_mostFields, FieldCount);
        return true;
    }

    private bool ReadParsed()
    {
        _csv ??= OpenParser();
        if (!_csv.Read())
            return false;

        var record = _csv.GetRawRecordSpan();
        TakeRow(_csv.RowFieldCount, record.Length);
        if (record.Contains('"'))
            CheckQuotedRecord(record, _csv);

        _mostFields = Math.Max(_mostFields, FieldCount);
        return true;
    }

    private void TakeRow(int fields, int characters)
    {
        FieldCount = fields;
        if (fields > Limits.Columns)
            throw TooManyColumns();
        if (_isPacked)
            CountUnpacked(characters);
    }

    // Kept out of line, so that the parser's bulk does not slow the cells of plain lines.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ReadOnlySpan<char> ParsedField(CsvDataReader csv, int field) =>
        Trimmed(csv.GetFieldSpan(field));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<char> Trimmed(ReadOnlySpan<char> text) =>
        text.IsEmpty || IsBare(text[0], text[^1]) ? text : Unwrapped(text);

    // Nearly every cell starts and ends with a character that rules out anything to unwrap.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBare(char first, char last) =>
        first is > '"' and <= LastPrintableAscii and not '='
        && last is > ' ' and <= LastPrintableAscii;

    // Spaces outside the quotes, and the ="007" that keeps zeros in a spreadsheet.
    private static ReadOnlySpan<char> Unwrapped(ReadOnlySpan<char> text)
    {
        var trimmed = text.Trim().Trim(Invisibles);
        return trimmed switch
        {
            ['"', .. var inner, '"'] when !inner.Contains('"') => inner.Trim(),
            ['=', '"', .. var inner, '"'] => inner,
            _ => trimmed,
        };
    }

    private void CountUnpacked(int characters)
    {
        _unpackedCharacters += characters;

        // The allowance comes first, so that most rows need not ask the file for its position.
        if (_unpackedCharacters <= Limits.UnpackedAllowance)
            return;
        if (_unpackedCharacters > Limits.UnpackedAllowance + Limits.PackingRatio * File.Position)
            throw UnpacksTooFar();
    }

    // A line break inside quotes is fine in an address. A quote that was never closed would
    // swallow whole policies unseen.
    private void CheckQuotedRecord(ReadOnlySpan<char> record, CsvDataReader csv)
    {
        var endsTheFile = record[^1] is not ('\n' or '\r');
        var spansLines = record.TrimEnd("\r\n").ContainsAny('\r', '\n');
        if (!endsTheFile && !spansLines)
            return;

        var isUnclosed = HasUnpairedOpeningQuote(record);
        for (var field = 0; field < FieldCount; field++)
        {
            var text = csv.GetFieldSpan(field);
            var lineBreaks = text.Count('\n') + text.Count('\r') - text.Count("\r\n");
            _nextLine += lineBreaks;
            if (lineBreaks > 0 && LooksLikeRows(text))
                isUnclosed = true;
        }

        if (isUnclosed)
            throw UnclosedQuote();
    }

    // Only at the start of a field does a quote open anything: the one in 5'11" does not.
    private bool HasUnpairedOpeningQuote(ReadOnlySpan<char> record)
    {
        if (record.Count('"') % 2 == 0)
            return false;
        return record[0] == '"' || record.Contains([_delimiter, '"'], StringComparison.Ordinal);
    }

    // Two stray quotes pair up, and what lies between them has a row's delimiters and a date.
    private bool LooksLikeRows(ReadOnlySpan<char> text)
    {
        var delimitersInRow = Math.Max(2, _mostFields - 1);
        return text.Count(_delimiter) >= delimitersInRow && DateLike().IsMatch(text);
    }

    public static bool StartsAsGzip(FileStream file) =>
        file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;

    private ReadOnlySpan<byte> ReadHead()
    {
        try
        {
            var head = new byte[TextEncodings.HeadBytes];
            var content = ContentFromStart();
            var length = content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
            return head.AsSpan(0, length);
        }
        catch (Exception error) when (Explain(error) is { } refusal)
        {
            throw refusal;
        }
    }

    private Stream ContentFromStart()
    {
        File.Position = 0;
        return _isPacked ? new GZipStream(File, CompressionMode.Decompress, leaveOpen: true) : File;
    }

    private CsvDataReader OpenParser()
    {
        var options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = _delimiter,
            CsvStyle = CsvStyle.Lax,
            BufferSize = BufferSize,
            MaxBufferSize = Limits.LineCharacters,

            // The parser always has a comment character, and would drop those lines in silence.
            Comment = LineBatch.ControlMark,
            CommentHandler = new Action<CsvDataReader, string>((_, _) => throw NotText()),
        };
        return CsvDataReader.Create(_plain.Rest(), options);
    }

    private LapseException? Explain(Exception error) =>
        error switch
        {
            CsvRecordTooLargeException => LineTooLong(),
            CsvFormatException => Refusal($"{error.Message} Export the file again."),
            InvalidDataException => DamagedGzip(),
            _ => null,
        };

    private LapseException TooManyColumns() =>
        Refusal(
            $"the row has {FieldCount:N0} columns and the limit is {Limits.Columns:N0}. "
                + "Export fewer columns."
        );

    private LapseException UnpacksTooFar() =>
        Refusal(
            $"the file unpacks to more than {Limits.PackingRatio} times its size, "
                + "which no real extract does. If it is one, unpack it first."
        );

    private LapseException UnclosedQuote() =>
        Refusal(
            "a quotation mark is opened and not closed, so the rows after it cannot be told "
                + "apart. Mend that line, or export the file again."
        );

    private LapseException NotText() =>
        Refusal("the line starts with a control character. Is this a text file?");

    private LapseException LineTooLong() =>
        Refusal(
            $"the line is longer than the limit of {Limits.LineCharacters:N0} characters. "
                + "Look for a quotation mark that is not closed."
        );

    private LapseException DamagedGzip() =>
        LapseException.Refused(
            $"{_name} is a damaged or incomplete gzip file. Copy or export it again."
        );

    private LapseException Refusal(string problem) =>
        LapseException.Refused($"{_name} line {Line}: {problem}");

    // Like 45292, 1 Jan 2024 or 2024-01-01.
    [GeneratedRegex(@"\d{5}|\d[-/. ]?[A-Za-z]{3}[-/. ]?\d|\d[-/.]\d+[-/.]\d")]
    private static partial Regex DateLike();
}
