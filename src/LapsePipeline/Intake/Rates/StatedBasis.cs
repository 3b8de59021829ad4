using System.Text.RegularExpressions;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>What exported assumptions state of their basis, as a later study reads it.</summary>
/// <param name="CutOff">The end of the experience that they were set on.</param>
internal sealed partial record StatedBasis(DurationRule? Rule, DateOnly? CutOff)
{
    public const string Sheet = "Basis";
    public const string RuleItem = "Anniversaries";
    public const string PeriodItem = "Period observed";

    /// <summary>CSV has no sheets, so the basis is a file of its own.</summary>
    public static string Beside(string path) => Path.ChangeExtension(path, ".basis.csv");

    /// <summary>Whatever a table does not state is null.</summary>
    public static StatedBasis Of(string path)
    {
        var statements = StatementsOf(path);
        var anniversaries = statements.GetValueOrDefault(RuleItem, "");
        var period = statements.GetValueOrDefault(PeriodItem, "");

        bool IsStated(DurationRule? rule) =>
            anniversaries.Contains($"({rule})", StringComparison.Ordinal);

        return new StatedBasis(
            Enum.GetValues<DurationRule>().Cast<DurationRule?>().FirstOrDefault(IsStated),
            SettingsRules.ParseDate(LastDay().Match(period).Value)
        );
    }

    private static Dictionary<string, string> StatementsOf(string path)
    {
        if (path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase))
            return Read(path, Sheet);
        return File.Exists(Beside(path)) ? Read(Beside(path), sheet: null) : [];
    }

    private static Dictionary<string, string> Read(string path, string? sheet)
    {
        var statements = new Dictionary<string, string>();
        try
        {
            using var row = TableFile
                .Find(path, new InputSettings { Sheet = sheet }, _ => 1)
                .Open();
            while (row.Read())
            {
                if (row.Fields() is [var item, var statement, ..])
                    statements.TryAdd(item, statement);
            }
        }
        catch (LapseException)
        {
            // Most workbooks have no such sheet.
        }
        return statements;
    }

    [GeneratedRegex(@"(?<= to )\d{4}-\d\d-\d\d")]
    private static partial Regex LastDay();
}
