using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Numbers;

/// <summary>
/// Settles a value such as 1,234 by the rest of its column, then of the file. The file is read for
/// this only once such a value turns up.
/// </summary>
/// <param name="otherColumns">Ids and dates, whose points and commas are no evidence.</param>
internal sealed class DecimalMarkSurvey(
    TableFile file,
    IReadOnlyCollection<int> otherColumns,
    CancellationToken cancellation
)
{
    private readonly Dictionary<int, DecimalMark> _decided = [];
    private Seen[]? _seenByColumn;

    [Flags]
    private enum Seen
    {
        Neither = 0,
        Points = 1,
        Commas = 2,
    }

    /// <summary>Point or Comma. Refuses a file that shows both, or neither.</summary>
    public DecimalMark MarkFor(TableReader row, int field)
    {
        if (_decided.TryGetValue(field, out var known))
            return known;

        var mark = EvidenceFor(row, field) switch
        {
            Seen.Points => DecimalMark.Point,
            Seen.Commas => DecimalMark.Comma,
            _ => throw Unsettled(row, field),
        };
        _decided[field] = mark;
        return mark;
    }

    private Seen EvidenceFor(TableReader row, int field)
    {
        _seenByColumn ??= ReadFile();
        if (field < _seenByColumn.Length && _seenByColumn[field] != Seen.Neither)
            return _seenByColumn[field];

        // Where commas part the fields, numbers use the point unless their column shows otherwise.
        if (row.Delimiter == ',')
            return Seen.Points;

        return _seenByColumn.Aggregate(Seen.Neither, (inFile, inColumn) => inFile | inColumn);
    }

    private Seen[] ReadFile()
    {
        var seen = new Seen[file.Header.Length];
        using var row = file.Open();
        while (row.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            for (var field = 0; field < seen.Length; field++)
                seen[field] |= SeenIn(row, field);
        }

        return seen;
    }

    private Seen SeenIn(TableReader row, int field)
    {
        var text = NumberText.WithoutUnit(row[field]);
        if (!text.ContainsAny('.', ',') || otherColumns.Contains(field) || row.IsTyped(field))
            return Seen.Neither;

        return NumberText.MarkOf(text) switch
        {
            DecimalMark.Point => Seen.Points,
            DecimalMark.Comma => Seen.Commas,
            _ => Seen.Neither,
        };
    }

    private LapseException Unsettled(TableReader row, int field) =>
        LapseException.Refused(
            $"{file.Name} line {row.Line}: the file does not show whether the mark in a number "
                + "like 1,234 or 1.234 is decimal or parts thousands. "
                + "Set Input.DecimalSeparator to \".\" or \",\".",
            $"The value is {row[field]}, in column {field + 1}."
        );
}
