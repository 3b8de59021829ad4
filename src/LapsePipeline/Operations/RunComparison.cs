using LapsePipeline.Results;

namespace LapsePipeline.Operations;

internal sealed record TableDifference(string Table, long Rows, string Example);

/// <summary>The differences that one correction accounts for.</summary>
internal sealed record CorrectedFigures(
    string Name,
    string Release,
    string Description,
    IReadOnlyList<TableDifference> Differences
);

/// <summary>Compares recomputed rows with the stored ones, table by table and in order.</summary>
/// <param name="changes">Those made since the release that stored the run.</param>
internal sealed class RunComparison(
    IReadOnlyList<ResultChange> changes,
    Func<ResultTable, IEnumerable<object>> storedRows
)
{
    private const double Tolerance = 1e-7;

    // A figure smaller than this is compared as if it were this large.
    private const double SmallestScale = 1e-2;

    private readonly List<Addition> _additions = [.. changes.OfType<Addition>()];
    private readonly List<Correction> _corrections = [.. changes.OfType<Correction>()];
    private readonly Dictionary<string, TableDifference> _unexplained = [];
    private readonly Dictionary<(ResultTable, bool), IEnumerator<object>> _stored = [];
    private readonly Dictionary<Correction, Dictionary<string, TableDifference>> _corrected = [];

    public long RowsCompared { get; private set; }

    public List<TableDifference> Differences => [.. _unexplained.Values];

    public List<CorrectedFigures> Corrections =>
        [.. _corrected.Select(pair => Describe(pair.Key, pair.Value.Values))];

    public void Compare(ResultTable table, object recomputed)
    {
        if (IsAddedSince(table, recomputed, column: null))
            return;

        RowsCompared++;
        var stored = NotYetCompared(table, MayComeOrGo(table, recomputed));
        if (stored.MoveNext())
            CompareColumns(table, stored.Current, recomputed);
        else
            Note(table, CorrectionOf(table, recomputed, null), "a recomputed row is not stored");
    }

    public void NoteLeftOver(ResultTable table)
    {
        foreach (var mayComeOrGo in new[] { false, true })
        {
            var stored = NotYetCompared(table, mayComeOrGo);
            while (stored.MoveNext())
                Note(
                    table,
                    CorrectionOf(table, stored.Current, null),
                    "a stored row was not recomputed"
                );
        }
    }

    private static bool Agree(object? stored, object? recomputed)
    {
        if (stored is double a && recomputed is double b)
            return Math.Abs(a - b) <= Tolerance * Math.Max(SmallestScale, Math.Abs(a));
        return Equals(stored, recomputed);
    }

    private static CorrectedFigures Describe(
        Correction correction,
        IEnumerable<TableDifference> differences
    ) =>
        new(
            correction.Name,
            correction.Release.ToString(),
            correction.Description,
            [.. differences]
        );

    // A row counts once for each cause: a corrected column never hides another that differs.
    private void CompareColumns(ResultTable table, object storedRow, object recomputedRow)
    {
        var map = table.Map;
        var stored = map.Values(storedRow);
        var recomputed = map.Values(recomputedRow);
        var causes = new HashSet<Correction?>();
        foreach (var (i, column) in map.Columns.Index())
        {
            if (
                Agree(stored[i], recomputed[i])
                || column == "iterations"
                || IsAddedSince(table, recomputedRow, column)
            )
                continue;

            var correction = CorrectionOf(table, storedRow, column);
            if (!causes.Add(correction))
                continue;

            var labels = string.Join(" / ", stored.OfType<string>().Take(4));
            var example =
                $"{labels}: {column} is stored as {stored[i] ?? "NULL"} "
                + $"and recomputed as {recomputed[i] ?? "NULL"}";
            Note(table, correction, example);
        }
    }

    // Rows that a correction may add or drop are lined up apart, so as not to put others out of
    // step.
    private IEnumerator<object> NotYetCompared(ResultTable table, bool mayComeOrGo)
    {
        if (_stored.TryGetValue((table, mayComeOrGo), out var started))
            return started;

        var isCorrected = _corrections.Exists(correction =>
            correction.Parts.Any(part => part.Table == table.Name)
        );
        var rows = isCorrected || !mayComeOrGo ? storedRows(table) : [];
        var inLine = rows.Where(row => MayComeOrGo(table, row) == mayComeOrGo);
        return _stored[(table, mayComeOrGo)] = inLine.GetEnumerator();
    }

    private bool MayComeOrGo(ResultTable table, object row) =>
        _corrections.Exists(correction => correction.Covers(table.Name, row, column: null));

    private bool IsAddedSince(ResultTable table, object row, string? column) =>
        _additions.Exists(addition => addition.Covers(table.Name, row, column));

    private Correction? CorrectionOf(ResultTable table, object row, string? column)
    {
        // A segment's rows come in the order in which they were derived, so a cause is seen first.
        bool FollowsFrom(Correction correction) =>
            _corrected.ContainsKey(correction)
            && correction.Consequences.Any(part => part.Covers(table.Name, row, column));

        bool Explains(Correction correction) =>
            correction.Covers(table.Name, row, column) || FollowsFrom(correction);

        return _corrections.Find(Explains);
    }

    private void Note(ResultTable table, Correction? correction, string example)
    {
        if (correction is not null)
            _corrected.TryAdd(correction, []);

        var differences = correction is null ? _unexplained : _corrected[correction];
        var known = differences.GetValueOrDefault(table.Name)
            ?? new TableDifference(table.Name, 0, example);
        differences[table.Name] = known with { Rows = known.Rows + 1 };
    }
}
