using System.Text.RegularExpressions;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Rejects;

/// <summary>
/// Tells a policy's row from a broken one, and from the totals, notes and repeated headers that
/// share a file with it.
/// </summary>
internal sealed partial class RowShape(
    TableFile file,
    ExtractLayout layout,
    CancellationToken cancellation
)
{
    private const int MostFieldsInTrailer = 3;
    private const int FewestShortRows = 3;

    private bool? _dropsEmptyEnds;

    /// <summary>The header's width, without any blank names at its end.</summary>
    public int NamedFields { get; } = Array.FindLastIndex(file.Header, name => name.Length > 0) + 1;

    /// <summary>Whether the row's fields may not lie under their headers.</summary>
    public bool IsRagged(TableReader row)
    {
        if (row.FieldCount == NamedFields || row.Delimiter is null)
            return false;

        return row.FieldCount < NamedFields ? IsCutShort(row) : HasValuesPastHeader(row);
    }

    /// <summary>
    /// For a row that could not be read. One with a date of inception, or an id of its own, is
    /// always a policy.
    /// </summary>
    public bool IsNotAPolicy(TableReader row)
    {
        if (IsRepeatedHeader(row))
            return true;

        // A trailer's count or date may fall in the column of inception dates.
        var filled = Array.FindAll(row.Fields(), text => text.Length > 0);
        if (IsTrailer(row, filled))
            return true;

        var inception = DateText.Split(row[layout.Anchor]);
        if (layout.HasInceptions && inception.Shape is not (DateShape.Unreadable or DateShape.Zero))
            return false;

        return IsTotal(row, filled)
            || IsRuledLine(filled)
            || IsNote(filled)
            || IsUnlabelledTotal(row, filled);
    }

    private bool IsCutShort(TableReader row)
    {
        if (row.FieldCount <= layout.Anchor || EndsInEmptyField(row))
            return true;

        _dropsEmptyEnds ??= DropsEmptyEnds();
        return !_dropsEmptyEnds.Value;
    }

    private bool HasValuesPastHeader(TableReader row)
    {
        for (var field = file.Header.Length; field < row.FieldCount; field++)
        {
            if (!row[field].IsEmpty)
                return true;
        }

        return false;
    }

    // Some programs leave out the separators of empty last fields. Then short rows are common, one
    // in twenty at least, and no row ends in an empty field.
    private bool DropsEmptyEnds()
    {
        var rows = 0L;
        var shortRows = 0L;
        using var row = file.Open();
        while (row.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            var inception = DateText.Split(row[layout.Anchor]);
            if (layout.HasInceptions && inception.Shape == DateShape.Unreadable)
                continue;

            if (EndsInEmptyField(row))
                return false;

            rows++;
            if (row.FieldCount < NamedFields)
                shortRows++;
        }

        return shortRows >= FewestShortRows && shortRows * 20 >= rows;
    }

    private static bool EndsInEmptyField(TableReader row) => row[row.FieldCount - 1].IsEmpty;

    private bool IsRepeatedHeader(TableReader row)
    {
        var header = file.Header[layout.Anchor];
        return row[layout.Anchor].Equals(header, StringComparison.OrdinalIgnoreCase);
    }

    // TRAILER,20240131,3000
    private bool IsTrailer(TableReader row, string[] filled) =>
        TotalAlone().IsMatch(filled[0])
        && filled.Length <= MostFieldsInTrailer
        && row.FieldCount < NamedFields;

    // "Branch 7 total" is one. A product called "Total Protect", beside a policy's id, is not.
    private bool IsTotal(TableReader row, string[] filled)
    {
        var label = filled[0];
        if (TotalAlone().IsMatch(label))
            return true;

        if (!TotalAmongWords().IsMatch(label))
            return false;

        var isLabelInIdColumn = Id(row).SequenceEqual(label);
        return isLabelInIdColumn || LacksIdAndInception(row);
    }

    // -----,=====
    private static bool IsRuledLine(string[] filled) =>
        filled.All(text => text.All(character => character is '-' or '=' or '+'));

    // "(3 rows affected)" or "Source: policy system", alone on its row.
    private static bool IsNote(string[] filled) => filled.Length == 1 && Note().IsMatch(filled[0]);

    // ,,,1250.50
    private bool IsUnlabelledTotal(TableReader row, string[] filled) =>
        layout.HasIds && LacksIdAndInception(row) && filled.All(IsFigure);

    private static bool IsFigure(string text) =>
        text.All(character => char.IsDigit(character) || character is '.' or ',' or ' ');

    private bool LacksIdAndInception(TableReader row) =>
        Id(row).IsEmpty && row[layout.Anchor].IsEmpty;

    private ReadOnlySpan<char> Id(TableReader row) => layout.HasIds ? row[layout.Id] : [];

    [GeneratedRegex(
        @"^((grand |sub-? ?)?(totals?|totaal|totale)"
            + @"|sum|summe|gesamt|count|average|trailer|trl|eof)\s*:?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TotalAlone();

    [GeneratedRegex(@"(^|\s)(totals?|subtotal|sum|count)(:|\s|$)", RegexOptions.IgnoreCase)]
    private static partial Regex TotalAmongWords();

    [GeneratedRegex(
        @"^([#*]+\s|\(?[0-9,]+ (rows?|records?|policies)\b|\p{L}{2,}:?\s)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Note();
}
