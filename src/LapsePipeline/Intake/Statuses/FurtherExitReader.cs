using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake.Statuses;

/// <summary>Looks in a file's further columns for an exit date that the usual ones lack.</summary>
internal sealed class FurtherExitReader(string fileName, ExtractLayout layout, ExitDateReader dates)
{
    // An array, so that going through it for each row allocates nothing.
    private readonly (int Field, ExitColumn Kind)[] _columns = [.. layout.FurtherExits];

    /// <summary>The lapses that only a column's name showed to be lapses.</summary>
    public long LapsesWithoutStatus { get; private set; }

    /// <summary>
    /// The date to use in place of <paramref name="lapse"/>. Without a status, a second column of
    /// lapse dates competes with the first, and the earlier date wins.
    /// </summary>
    public int ExitDate(
        TableReader row,
        PolicyStatus? stated,
        int inception,
        int lapse,
        int otherExit
    )
    {
        var needsLapseDate = stated == PolicyStatus.Lapsed || otherExit == DateReader.None;
        foreach (var (field, kind) in _columns)
        {
            var lacksDate = needsLapseDate && lapse == DateReader.None;
            if (!Applies(row, kind, stated, lacksDate))
                continue;

            var date = dates.Read(row, field, inception);
            if (date == DateReader.None)
                continue;

            if (kind == ExitColumn.AnyExit && !layout.HasStatus)
                throw UnexplainedExit(row, field);

            if (lapse == DateReader.None || date < lapse)
            {
                lapse = date;
                if (stated is null)
                    LapsesWithoutStatus++;
            }
        }

        return lapse;
    }

    private bool Applies(TableReader row, ExitColumn kind, PolicyStatus? stated, bool lacksDate) =>
        kind switch
        {
            ExitColumn.Lapse => stated is null || (lacksDate && stated == PolicyStatus.Lapsed),
            ExitColumn.Maturity => lacksDate && stated == PolicyStatus.OtherExit && RanItsTerm(row),
            _ => lacksDate,
        };

    // "Matured" or "Expired", as against "Death".
    private bool RanItsTerm(TableReader row)
    {
        var status = row[layout.Status];
        return status.StartsWith("ma", StringComparison.OrdinalIgnoreCase)
            || status.StartsWith("ex", StringComparison.OrdinalIgnoreCase);
    }

    private LapseException UnexplainedExit(TableReader row, int field) =>
        LapseException.Refused(
            $"{fileName} line {row.Line}: the policy has no '{layout.Headers[layout.Lapse]}' "
                + $"but has a '{layout.Headers[field]}', and no status says why. "
                + "Name that column in Input.Columns.OtherExitDate if such exits are no lapses, "
                + "or in Input.Columns.LapseDate if they are; \"OtherExitDate\": \"\" ignores it."
        );
}
