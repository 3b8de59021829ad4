using Dapper;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Results.Packed;

/// <summary>
/// Deletes the packed rows that are in no part: those of runs that failed, were killed or were
/// pruned. No view shows them, so it can go a little at a time and stop anywhere.
/// </summary>
internal sealed class LooseRows(
    SqliteConnection connection,
    ExclusiveWriter writer,
    CancellationToken cancellation
)
{
    private const int RowsInTransaction = 100_000;

    private static IEnumerable<ResultTable> Tables =>
        ResultTables.All.Where(table => table.IsPacked);

    /// <summary>The caller holds the writer's lock, and no run is being written.</summary>
    public void Delete()
    {
        foreach (var table in Tables)
        {
            var gaps = new Queue<Stretch>(GapsOf(table).SelectMany(gap => Slices(table, gap)));
            while (gaps.Count > 0)
            {
                var some = TakeTransactionsWorth(gaps);
                var delete =
                    $"DELETE FROM {PackedLayout.RowsOf(table)} WHERE row_id BETWEEN @First AND @Last";
                writer.WriteBesideReaders(() => connection.Execute(delete, some), cancellation);
            }
        }
    }

    /// <summary>It reads every row, and so is for when the file is rebuilt anyway.</summary>
    public void DeleteWithLabels()
    {
        Delete();
        var inUse =
            from table in Tables
            from column in table.Map.Columns
            where PackedLayout.IsLabel(column)
            select $"SELECT {column} FROM {PackedLayout.RowsOf(table)}";
        var delete = $"DELETE FROM labels WHERE label_id NOT IN ({string.Join(" UNION ", inUse)})";
        writer.WriteBesideReaders(() => connection.Execute(delete), cancellation);
    }

    private static List<Stretch> TakeTransactionsWorth(Queue<Stretch> gaps)
    {
        var taken = new List<Stretch>();
        for (
            var rows = 0L;
            rows < RowsInTransaction && gaps.TryDequeue(out var gap);
            rows += gap.Last - gap.First + 1
        )
            taken.Add(gap);
        return taken;
    }

    private List<Stretch> GapsOf(ResultTable table)
    {
        var gaps = new List<Stretch>();
        var next = 0L;
        foreach (
            var part in connection.Query<Stretch>(
                Resources.Query("results/rows_in_parts"),
                new { table = table.Name },
                buffered: false
            )
        )
        {
            if (part.First > next)
                gaps.Add(new Stretch(next, part.First - 1));
            next = Math.Max(next, part.Last + 1);
        }

        return [.. gaps, new Stretch(next, long.MaxValue)];
    }

    // Most gaps were emptied long ago, and give none.
    private IEnumerable<Stretch> Slices(ResultTable table, Stretch gap)
    {
        var query =
            $"SELECT min(row_id) FROM {PackedLayout.RowsOf(table)} WHERE row_id BETWEEN "
            + "@First AND @Last";
        while (connection.ExecuteScalar<long?>(query, gap) is { } first)
        {
            var slice = new Stretch(first, Math.Min(gap.Last, first + RowsInTransaction - 1));
            yield return slice;
            gap = gap with { First = slice.Last + 1 };
        }
    }

    private sealed record Stretch(long First, long Last);
}
