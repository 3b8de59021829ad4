using LapsePipeline.Intake.Dates;

namespace LapsePipeline.Intake.Evidence;

/// <summary>What to tell someone whose file has no header with a usual name for a part.</summary>
internal static class MissingColumn
{
    private const int MostCandidates = 6;
    private const int ShortestFixedLine = 12;

    /// <param name="key">The part, as Input.Columns names it.</param>
    public static string Advice(ColumnSample sample, string key)
    {
        if (NoTable(sample) is { } problem)
            return problem;

        var dates = sample.Usable.Where(column => column.IsDates).ToList();
        var hasEmptyColumn = sample.Usable.Any(column => column.Filled.Length == 0);
        if (dates.Count < 2 && !hasEmptyColumn)
        {
            var found =
                dates.Count == 0 ? "It has no dates" : $"Its only dates are {dates[0].Quoted}";
            return $"{found}, so it cannot show how long policies last unless it has a duration, "
                + "or lists only those in force. 'lapse init FILE' looks for those.";
        }

        var candidates = string.Join(
            ", ",
            dates.Take(MostCandidates).Select(column => column.Quoted)
        );
        var seen = dates.Count > 0 ? $"The columns of dates are {candidates}. " : "";
        return $"{seen}Name it in Input.Columns.{key}, or let 'lapse init FILE' find it.";
    }

    /// <summary>Why no setting could make the file readable, or null.</summary>
    public static string? NoTable(ColumnSample sample)
    {
        var isFixedWidth =
            sample is { Rows: > 0, Columns: [var only] }
            && only.Cells.Share(line => line.Length >= ShortestFixedLine)
                >= SampledColumn.NearlyAll;
        if (isFixedWidth)
        {
            return "Its lines have no separators, as in a fixed-width file, so their "
                + "columns cannot "
                + "be told apart. Export it as CSV with a header row.";
        }

        var startsWithPolicy = sample.Columns.Any(column =>
            column.IsDates
            && DateText.Split(column.Header).Shape is DateShape.Settled or DateShape.Unordered
        );
        return startsWithPolicy ? "It has no header row. Add one that names each column." : null;
    }
}
