using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Rejects;

namespace LapsePipeline.Warehouses;

/// <summary>
/// Finds rows whose id another row has too. The counting query cannot tell which of them to keep,
/// and counts them all.
/// </summary>
internal sealed class RepeatedIds(Warehouse sql, ExtractLayout layout, ColumnExpressions columns)
{
    /// <summary>What tells one policy from another.</summary>
    public static string[] PolicyKey(ExtractLayout layout, ColumnExpressions columns) =>
        layout.HasSpells
            ? [columns.Id(layout.Id), columns.Date(layout.Inception)]
            : [columns.Id(layout.Id)];

    /// <summary>The rows beyond the first of each id. A blank id is rejected instead.</summary>
    /// <param name="rows">Of the table.</param>
    public Task<long> Count(long rows, CancellationToken cancellation)
    {
        if (!layout.HasIds)
            return Task.FromResult(0L);

        var hasId = $"{columns.IsBlank(layout.Id)} = 0";
        var policy = PolicyKey(layout, columns);
        string[] key = layout.HasPeriods ? [.. policy, columns.Date(layout.AsAt)] : policy;
        return sql.CountRepeats(key, hasId, rows, cancellation);
    }

    /// <summary>Too many refuse the run, as a file's conflicting rows refuse its load.</summary>
    public Warning RefuseOrWarn(long repeats, long rows, RejectedShare share)
    {
        var column = layout.Headers[layout.Id];
        if (layout.HasPeriods)
            throw RepeatedPeriods(repeats, column);

        var key = layout.HasSpells ? $"'{column}' and inception date" : $"'{column}'";
        var finding = $"{repeats:N0} of {rows:N0} rows repeat the {key} of another";
        if (share.IsExceeded(repeats, rows))
        {
            throw LapseException.Refused(
                $"{sql.Name} was refused: {finding}, so their policies would count more than "
                    + $"once, and {share.Allowance}. {Advice()}"
            );
        }

        var message = $"In {sql.Name}, {finding}, so their policies count more than once. ";
        return new Warning("repeated_ids", message + Advice());
    }

    // Which of two rows came last would be left to chance.
    private LapseException RepeatedPeriods(long repeats, string column) =>
        LapseException.Refused(
            $"{sql.Name} was refused: {repeats:N0} row(s) repeat the '{column}' and "
                + $"'{layout.Headers[layout.AsAt]}' of another. Keep one row for each policy and "
                + "period in a view."
        );

    private string Advice()
    {
        const string Spells = " If an id has a row for each spell, set Input.Duplicates to Spells.";

        return "Keep one row for each policy in a view."
            + (layout.HasSpells ? "" : Spells)
            + " If each row is a policy of its own, set Input.Columns.PolicyId to \"\".";
    }
}
