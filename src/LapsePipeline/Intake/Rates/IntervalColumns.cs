using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Rates;

/// <summary>The columns that say which ages or durations each row of a table covers.</summary>
internal sealed class IntervalColumns(NumberTable table, int start, int end)
{
    /// <summary>Edges that are no further apart than this are the same edge.</summary>
    public const double RoundingError = 1e-9;

    public string StartHeader => table.Header[start];

    public bool HasEnds => end != NumberTable.NoColumn;

    /// <param name="what">What the table needs in the way of a start, for the refusal.</param>
    public static IntervalColumns Find(NumberTable table, string what)
    {
        var start = table.Require(RateColumns.Start, what);
        var end = table.Find(RateColumns.End);
        return new IntervalColumns(table, start, end);
    }

    /// <summary>For a study's table, where an age beside the policy year is a factor.</summary>
    public static IntervalColumns OfDurations(NumberTable table)
    {
        var start = table.Find(RateColumns.Duration);
        return start == NumberTable.NoColumn
            ? Find(table, ReferenceReader.UsualStart)
            : new IntervalColumns(table, start, table.Find(RateColumns.End));
    }

    public bool Uses(int column) => column == start || column == end;

    /// <summary>The rows in the file's order, with their ends as written.</summary>
    public List<IntervalRow<T>> ReadRows<T>(Func<TableReader, T> readValue) =>
        table.ReadRows(row => new IntervalRow<T>(
            Line: row.Line,
            From: table.Number(row, start),
            To: table.Number(row, end),
            Value: readValue(row)
        ));

    /// <summary>
    /// The rows in order, each ending where the next could start: 40-44 and 45-49 become 40 to 45
    /// and 45 to 50. Without a column of ends, a row is as wide as the smallest step between rows.
    /// </summary>
    /// <param name="areEndsInclusive">Set where that is known, whatever the rows show.</param>
    public IEnumerable<IntervalRow<T>> Arrange<T>(
        List<IntervalRow<T>> written,
        bool areEndsInclusive = false
    )
    {
        var rows = written.OrderBy(row => row.From).ToList();
        var step = SmallestStep(rows);
        var pastWrittenEnd = areEndsInclusive || ShowInclusiveEnds(rows) ? 1 : 0;

        var previousEnd = double.NegativeInfinity;
        foreach (var row in rows)
        {
            var to = HasEnds ? row.To + pastWrittenEnd : row.From + step;
            if (to <= row.From || row.From < previousEnd - RoundingError)
            {
                throw table.Refusal(
                    row.Line,
                    "this row repeats or overlaps another, or ends before it starts. "
                        + "Give one row for each age or interval. A column can part the rows into "
                        + "groups only if it is a factor or segment column of the study."
                );
            }

            previousEnd = to;
            yield return row with
            {
                To = to,
            };
        }
    }

    private static double SmallestStep<T>(List<IntervalRow<T>> rows)
    {
        var steps = rows.Zip(rows.Skip(1), (row, next) => next.From - row.From);
        return steps.Where(step => step > 0).DefaultIfEmpty(1).Min();
    }

    private static bool ShowInclusiveEnds<T>(List<IntervalRow<T>> rows)
    {
        var gapsOfOne = rows.Zip(rows.Skip(1), (row, next) => row.To + 1 == next.From);
        return rows.Count > 1 && gapsOfOne.All(isGapOfOne => isGapOfOne);
    }
}
