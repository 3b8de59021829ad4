using System.Text.RegularExpressions;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake;

/// <summary>Tells a policy's row from a broken one, and from the totals, notes and repeated headers that share a file with it.</summary>
internal sealed partial class RowShape(TableFile file, ExtractLayout layout, CancellationToken cancellation)
{
    private bool? _dropsEmptyEnds;

    public int NamedFields { get; } = Array.FindLastIndex(file.Header, name => name.Length > 0) + 1;

    public bool IsRagged(TableReader row)
    {
        if (row.FieldCount == NamedFields || row.Delimiter is null) return false;
        if (row.FieldCount < NamedFields) return row.FieldCount <= layout.Inception || row[row.FieldCount - 1].IsEmpty || !(_dropsEmptyEnds ??= DropsEmptyEnds());
        for (var field = file.Header.Length; field < row.FieldCount; field++)
            if (!row[field].IsEmpty) return true;
        return false;
    }

    /// <summary>For a row that could not be read. One with a date of inception, or an id of its own, is always a policy.</summary>
    public bool IsNotAPolicy(TableReader row)
    {
        var inception = row[layout.Inception];
        if (inception.Equals(file.Header[layout.Inception], StringComparison.OrdinalIgnoreCase)) return true;
        var filled = row.Fields().Where(text => text.Length > 0).ToList();
        if (TotalAlone().IsMatch(filled[0]) && filled.Count <= 3 && row.FieldCount < NamedFields) return true;
        if (DateText.Split(inception).Shape is not (DateShape.Unreadable or DateShape.Zero)) return false;

        var id = layout.Id < 0 ? "" : row[layout.Id].ToString();
        return TotalAlone().IsMatch(filled[0]) || (TotalAmongWords().IsMatch(filled[0]) && (id == filled[0] || (id.Length == 0 && inception.IsEmpty)))
            || filled.TrueForAll(text => text.All(c => c is '-' or '=' or '+'))
            || (filled is [var note] && Note().IsMatch(note))
            || (layout.Id >= 0 && id.Length == 0 && inception.IsEmpty && filled.TrueForAll(text => text.All(c => char.IsDigit(c) || c is '.' or ',' or ' ')));
    }

    // Some programs leave out the separators of empty last fields. Then short rows are common, and no row ends in an empty field.
    private bool DropsEmptyEnds()
    {
        var (rows, shortRows) = (0L, 0L);
        using var row = file.Open();
        while (row.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (row.IsBlank() || DateText.Split(row[layout.Inception]).Shape == DateShape.Unreadable) continue;
            if (row[row.FieldCount - 1].IsEmpty) return false;
            (rows, shortRows) = (rows + 1, shortRows + (row.FieldCount < NamedFields ? 1 : 0));
        }

        return shortRows >= 3 && shortRows * 20 >= rows;
    }

    [GeneratedRegex(@"^((grand |sub-? ?)?(totals?|totaal|totale)|sum|summe|gesamt|count|average|trailer|trl|eof)\s*:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalAlone();

    [GeneratedRegex(@"(^|\s)(totals?|subtotal|sum|count)(:|\s|$)", RegexOptions.IgnoreCase)]
    private static partial Regex TotalAmongWords();

    [GeneratedRegex(@"^([#*]+\s|\(?[0-9,]+ (rows?|records?|policies)\b|\p{L}{2,}:?\s)", RegexOptions.IgnoreCase)]
    private static partial Regex Note();
}
