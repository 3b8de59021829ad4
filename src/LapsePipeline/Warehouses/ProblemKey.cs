using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Rejects;

namespace LapsePipeline.Warehouses;

/// <summary>
/// The key that sets apart rows with a fault which the other keys would not show: a bad id, count,
/// amount, as-at date or date of birth. It is 0 for none, or else the <see cref="RejectReason"/>
/// plus 1.
/// </summary>
internal static class ProblemKey
{
    private const string AmountLimit = "1e18";

    // From here on, a date is taken for a way of writing "none".
    private const string FarPlaceholder = "29991231";

    /// <summary>Null if the table has none of those columns.</summary>
    public static string? Sql(Warehouse sql, ExtractLayout layout)
    {
        List<SqlCase> checks = [];
        if (layout.Id >= 0)
            checks.Add(Check($"{RowValues.HasNoId} = 1", RejectReason.BadId));

        if (layout.HasPeriods)
            checks.Add(Check(IsBadDate(RowValues.AsAt), RejectReason.BadAsAtDate));

        if (layout.Count >= 0)
            checks.Add(Check(IsBadCount(RowValues.Count), RejectReason.BadNumber));

        if (layout.Amount >= 0)
            checks.Add(Check(IsBadAmount(RowValues.Amount), RejectReason.BadNumber));

        if (layout.Birth >= 0)
            checks.Add(Check(IsBadBirthDate(RowValues.Birth), RejectReason.BadBirthDate));

        return checks.Count == 0 ? null : sql.Choose(checks, "0");
    }

    /// <summary>
    /// Whether a date that must be there is missing, unreadable or a placeholder.
    /// </summary>
    public static string IsBadDate(string date) =>
        $"{date} <= {Days.FirstYear}0101 OR {date} > {Days.LastYear}1231";

    public static RejectReason? Decode(int key) => key > 0 ? (RejectReason)(key - 1) : null;

    private static SqlCase Check(string isBad, RejectReason reason) =>
        new(isBad, $"{(int)reason + 1}");

    private static string IsBadCount(string count) =>
        $"{count} < 0 OR {count} > {Limits.PoliciesInRow} OR {count} <> floor({count})";

    private static string IsBadAmount(string amount) =>
        $"{amount} < 0 OR {amount} >= {AmountLimit}";

    private static string IsBadBirthDate(string birth)
    {
        var isUnreadable = $"{birth} = {ColumnExpressions.UnreadableDate}";
        var isAfterInception = $"{birth} > {RowValues.Inception} AND {birth} < {FarPlaceholder}";
        return $"{isUnreadable} OR ({isAfterInception})";
    }
}
