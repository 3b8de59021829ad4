namespace LapsePipeline.Results.Packed;

/// <summary>
/// Where each column of a packed table is kept: once for a part of many rows, as the number of a
/// label, or in the row as it is. sql/results/010_packed.sql has the tables and their views.
/// </summary>
internal static class PackedLayout
{
    /// <summary>
    /// The columns of the table parts, in order. A new part starts where any of them changes.
    /// </summary>
    public static readonly string[] PartColumns =
    [
        "segment",
        "model",
        "distribution",
        "entry_month",
    ];

    private static readonly string[] LabelColumns =
    [
        "risk_group",
        "basis",
        "measure",
        "scenario",
        "entry_period",
    ];

    public static bool IsOfPart(string column) => PartColumns.Contains(column);

    public static bool IsLabel(string column) => LabelColumns.Contains(column);

    public static string RowsOf(ResultTable table) => $"packed_{table.Name}";

    /// <summary>The value of a column, in a query on parts and on the rows named packed.</summary>
    public static string ValueOf(string column) =>
        IsLabel(column) ? $"(SELECT label FROM labels WHERE label_id = packed.{column})" : column;
}
