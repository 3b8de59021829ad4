using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// Where exported assumptions state their basis, and what a later study reads of it.
/// </summary>
internal static class StatedBasis
{
    public const string Sheet = "Basis";
    public const string RuleItem = "Anniversaries";

    /// <summary>CSV has no sheets, so the basis is a file of its own.</summary>
    public static string Beside(string path) => Path.ChangeExtension(path, ".basis.csv");

    /// <summary>Null for a table that states none.</summary>
    public static DurationRule? RuleOf(string path)
    {
        var isWorkbook = path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase);
        if (!isWorkbook && !File.Exists(Beside(path)))
            return null;

        var statement = isWorkbook ? Statement(path, Sheet) : Statement(Beside(path), sheet: null);
        bool IsStated(DurationRule? rule) =>
            statement.Contains($"({rule})", StringComparison.Ordinal);
        return Enum.GetValues<DurationRule>().Cast<DurationRule?>().FirstOrDefault(IsStated);
    }

    private static string Statement(string path, string? sheet)
    {
        try
        {
            using var row = TableFile
                .Find(path, new InputSettings { Sheet = sheet }, _ => 1)
                .Open();
            while (row.Read())
            {
                if (row.Fields() is [RuleItem, var statement, ..])
                    return statement;
            }
        }
        catch (LapseException)
        {
            // Most workbooks have no such sheet.
        }

        return "";
    }
}
