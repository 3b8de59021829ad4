namespace LapsePipeline.Warehouses;

/// <summary>
/// The names of the values that the counting query works out once for each row, for its keys and
/// aggregates to use. Their prefix keeps them clear of the table's own columns.
/// </summary>
internal static class RowValues
{
    // As ColumnExpressions.Date gives them.
    public const string Inception = "lapse_q_inception";
    public const string Lapse = "lapse_q_lapse";
    public const string OtherExit = "lapse_q_other";
    public const string Birth = "lapse_q_birth";
    public const string Entry = "lapse_q_entry";
    public const string AsAt = "lapse_q_as_at";

    /// <summary>Negative if it is missing or no number.</summary>
    public const string Count = "lapse_q_count";

    /// <summary>Null if it is missing, and negative if it is no number.</summary>
    public const string Amount = "lapse_q_amount";

    /// <summary>1 or 0.</summary>
    public const string HasNoId = "lapse_q_no_id";
}
