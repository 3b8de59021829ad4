namespace LapsePipeline.Intake.Columns;

/// <summary>Refuses columns whose parts do not go together.</summary>
internal static class LayoutRules
{
    private const int NoField = ExtractLayout.NoField;

    public static void RequireOwnColumns(ExtractLayout layout)
    {
        // One column may date both kinds of exit, if a status tells them apart.
        var sharesExitDate = layout.OtherExit == layout.Lapse && layout.HasStatus;
        int[] parts =
        [
            layout.Inception,
            layout.Lapse,
            sharesExitDate ? NoField : layout.OtherExit,
            layout.Status,
            layout.Id,
            layout.Duration,
            layout.Reinstatement,
        ];
        var uses = parts.Where(field => field != NoField).CountBy(field => field);
        foreach (var (field, _) in uses.Where(use => use.Value > 1))
        {
            throw LapseException.Usage(
                $"Input.Columns uses the column '{layout.Headers[field]}' for two things. "
                    + "Give each its own column."
            );
        }
    }

    public static void RequireCompanions(ExtractLayout layout, HeaderRow headers)
    {
        if (HasEndOnEveryRow(layout) && !layout.HasStatus)
        {
            throw headers.Missing(
                "a status, without which every policy would have lapsed",
                "Name the one that says who left in Input.Columns.Status."
            );
        }

        if (layout.IsOfChanges && !layout.HasIds)
            throw headers.Missing("a policy id", "Name it in Input.Columns.PolicyId.");

        if (layout.EntryDate != NoField && !layout.HasDates)
        {
            throw headers.Missing(
                "an inception date, which Input.Columns.EntryDate needs",
                "Name it in Input.Columns.InceptionDate."
            );
        }

        if (layout.HasPeriods && !layout.HasIds)
        {
            throw headers.Missing(
                "a policy id, which a row for each period needs",
                "Name it in Input.Columns.PolicyId."
            );
        }
    }

    private static bool HasEndOnEveryRow(ExtractLayout layout)
    {
        if (layout.Lapse == NoField)
            return layout.HasDuration;

        return layout.Lapse == layout.AsAt || layout.Lapse == layout.LastSeen;
    }
}
