using LapsePipeline.Grouping;

namespace LapsePipeline.Operations;

/// <summary>Part of a result table: some of its columns, some of its rows, or all of it.</summary>
/// <param name="Columns">None means every column, and the presence of the rows too.</param>
internal sealed record TablePart(string Table, params string[] Columns)
{
    public Func<object, bool> Rows { get; init; } = _ => true;

    /// <param name="column">Null asks about the row as a whole.</param>
    public bool Covers(string table, object row, string? column) =>
        table == Table && Rows(row) && (Columns.Length == 0 || Columns.Contains(column));
}

/// <summary>A way in which the results of one release differ from those before it.</summary>
/// <param name="Release">The first release that has it.</param>
internal abstract record ResultChange(Version Release, IReadOnlyList<TablePart> Parts)
{
    /// <summary>
    /// Whether it can make a difference to a study. It excuses nothing in any other.
    /// </summary>
    public Func<StudyPlan, bool> Concerns { get; init; } = _ => true;

    public bool Covers(string table, object row, string? column) =>
        Parts.Any(part => part.Covers(table, row, column));
}

/// <summary>Tables, columns or rows that earlier releases did not store.</summary>
internal sealed record Addition(Version Release, IReadOnlyList<TablePart> Parts)
    : ResultChange(Release, Parts);

/// <summary>Figures that earlier releases stored differently.</summary>
/// <param name="Name">Stable, and listed under upgrading in the manual.</param>
internal sealed record Correction(
    Version Release,
    string Name,
    string Description,
    IReadOnlyList<TablePart> Parts
) : ResultChange(Release, Parts)
{
    /// <summary>Figures that may differ only in a run where one of the parts does.</summary>
    public IReadOnlyList<TablePart> Consequences { get; init; } = [];
}
