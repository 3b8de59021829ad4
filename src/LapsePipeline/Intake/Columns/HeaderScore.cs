using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Columns;

/// <summary>How much a row looks like the header of an extract.</summary>
internal static class HeaderScore
{
    public static int Of(string[] row, ColumnSettings columns)
    {
        var keys = row.Select(ColumnNames.Key).ToHashSet();
        var score = 0;
        if (Has(columns.InceptionDate, ColumnNames.InceptionDate))
            score += 2;
        if (Has(columns.LapseDate, RoleFinder.LapseOrEndDate))
            score += 2;
        if (Has(columns.Duration, usual: []))
            score += 2;
        if (Has(columns.PolicyId, ColumnNames.PolicyId))
            score += 1;

        return score;

        bool Has(string? name, string[][] usual) =>
            string.IsNullOrEmpty(name)
                ? usual.Any(keys.Overlaps)
                : keys.Contains(ColumnNames.Key(name));
    }
}
