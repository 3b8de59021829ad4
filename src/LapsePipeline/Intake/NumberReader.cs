using System.Globalization;
using System.Text.RegularExpressions;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake;

/// <summary>Reads one file's numbers, with either decimal mark and any usual grouping. A value such as 1,234 is settled by the rest of its column, then of the file.</summary>
internal sealed partial class NumberReader(TableFile file, string? configured, IReadOnlyCollection<int> otherColumns, CancellationToken cancellation)
{
    private const char Ambiguous = '?', NoMark = ' ', NotNumber = 'x';
    private const string Grouping = " '’\u00A0\u202F";

    private readonly char[] _plain = new char[64];
    private readonly Dictionary<int, char> _marks = [];
    private (long Points, long Commas)[]? _evidence;

    /// <summary>A number with a decimal point and no grouping, and without a fraction of zeros. Any other text comes back as it is.</summary>
    public ReadOnlySpan<char> Plain(TableReader row, int field) => Plain(row, field, row[field]);

    public ReadOnlySpan<char> Plain(TableReader row, int field, ReadOnlySpan<char> text)
    {
        if (text.IsEmpty || !(char.IsAsciiDigit(text[^1]) && text[0] <= '9') || text.Length > _plain.Length || !text.ContainsAnyExceptInRange('0', '9') || row.IsTyped(field)) return text;

        var mark = Mark(text);
        if (mark == NotNumber) return text;
        if (mark == Ambiguous) mark = configured?[0] ?? Decide(row, field);

        var length = 0;
        foreach (var c in text)
            if (c == mark && mark != NoMark) _plain[length++] = '.';
            else if (c is not (',' or '.') && !Grouping.Contains(c, StringComparison.Ordinal)) _plain[length++] = c;
        return WithoutZeroFraction(_plain.AsSpan(0, length));
    }

    /// <summary>35.0 is the same level as 35. Other zeros stay, since a code 1.10 is not 1.1.</summary>
    public static ReadOnlySpan<char> WithoutZeroFraction(ReadOnlySpan<char> number) =>
        number.IndexOf('.') is > 0 and var point && !number[(point + 1)..].ContainsAnyExcept('0') ? number[..point] : number;

    /// <summary>Null if it is not a finite number. A currency sign is ignored, and 5% is 0.05.</summary>
    public double? Value(TableReader row, int field)
    {
        var text = Bare(row[field]);
        return Parse(Plain(row, field, text)) * (row[field].EndsWith('%') ? 0.01 : 1);
    }

    public static double? Parse(ReadOnlySpan<char> plain) =>
        double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    private static ReadOnlySpan<char> Bare(ReadOnlySpan<char> text) => text.Trim("$€£¥₹R% \u00A0");

    // The decimal mark that the value itself shows.
    private static char Mark(ReadOnlySpan<char> text)
    {
        if (ThreeDigitsAfterOneMark().IsMatch(text)) return Ambiguous;
        if (PointNumber().IsMatch(text)) return text.ContainsAny('.', ',') ? '.' : NoMark;
        return CommaNumber().IsMatch(text) ? ',' : NotNumber;
    }

    private char Decide(TableReader row, int field)
    {
        if (_marks.TryGetValue(field, out var known)) return known;
        _evidence ??= Survey();

        // Where commas part the fields, numbers use the point unless their own column shows otherwise.
        var (points, commas) = field < _evidence.Length ? _evidence[field] : default;
        if (points + commas == 0) (points, commas) = row.Delimiter == ',' ? (1, 0) : (_evidence.Sum(column => column.Points), _evidence.Sum(column => column.Commas));
        if (points > 0 == commas > 0)
            throw LapseException.Refused(
                $"{file.Name} line {row.Line}: the file does not show whether the mark in a number like 1,234 or 1.234 is decimal or parts thousands. Set Input.DecimalSeparator to \".\" or \",\".",
                $"The value is {row[field]}, in column {field + 1}.");
        return _marks[field] = points > 0 ? '.' : ',';
    }

    private (long Points, long Commas)[] Survey()
    {
        var evidence = new (long Points, long Commas)[file.Header.Length];
        using var row = file.Open();
        while (row.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            for (var field = 0; field < evidence.Length; field++)
            {
                var text = Bare(row[field]);
                if (!text.ContainsAny('.', ',') || otherColumns.Contains(field) || row.IsTyped(field)) continue;
                var mark = Mark(text);
                if (mark == '.') evidence[field].Points++;
                if (mark == ',') evidence[field].Commas++;
            }
        }

        return evidence;
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex ThreeDigitsAfterOneMark();

    [GeneratedRegex(@"^[-+]?([0-9]*|[1-9][0-9]{0,2}([, '’\u00A0\u202F][0-9]{2,3})*[, '’\u00A0\u202F][0-9]{3})(\.[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex PointNumber();

    [GeneratedRegex(@"^[-+]?([0-9]*|[1-9][0-9]{0,2}([. '’\u00A0\u202F][0-9]{3})+)(,[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex CommaNumber();
}
