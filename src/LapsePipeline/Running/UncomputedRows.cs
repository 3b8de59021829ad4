using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Running;

/// <summary>
/// A statistic that cannot be computed never fails a run. Where its column may be NULL it is, and
/// elsewhere its row is left out, with a warning that says so.
/// </summary>
internal static class UncomputedRows
{
    public static IEnumerable<IResultRow> LeaveOut(IEnumerable<IResultRow> rows)
    {
        var leftOut = new Dictionary<(string Table, string Column), int>();
        foreach (var row in rows)
        {
            if (RowMap.For(row.GetType()).FirstUncomputed(row) is not { } column)
            {
                yield return row;
                continue;
            }

            var place = (ResultTables.Of(row.GetType()).Name, column);
            leftOut[place] = leftOut.GetValueOrDefault(place) + 1;
        }

        foreach (var ((table, column), count) in leftOut)
        {
            yield return new WarningRow(
                Segment.All,
                "not_computed",
                $"{count:N0} row(s) of {table} are absent, because their {column} cannot be "
                    + "computed: the policies behind them are too few, or were exposed for no time."
            );
        }
    }
}
