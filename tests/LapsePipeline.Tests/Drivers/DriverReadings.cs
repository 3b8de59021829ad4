using LapsePipeline.Drivers;

namespace LapsePipeline.Tests.Drivers;

internal static class DriverReadings
{
    public static readonly string[] Planted = ["age", "payment", "region"];

    public const string WithoutDates = """
        { "Input": { "Columns": { "InceptionDate": "", "Duration": "months" },
                     "DurationUnit": "Months" } }
        """;

    public static DriverReport Examine(
        string extract,
        string settings = "{}",
        DateOnly? cutOff = null
    )
    {
        using var workspace = new Workspace(settings);
        var path = workspace.Write("book.csv", extract);
        return workspace.Pipeline.FindDrivers(path, new(), cutOff, default);
    }

    /// <summary>The columns that matter, in alphabetical order.</summary>
    public static string[] Drivers(this DriverReport report) =>
        [
            .. report
                .Ranking.Where(column => column.Finding == Finding.Driver)
                .Select(column => column.Column)
                .Order(),
        ];

    public static RankedColumn Column(this DriverReport report, string header) =>
        report.Ranking.Single(column => column.Column == header);

    public static double RateOf(this DriverReport report, string header, string level) =>
        report.Column(header).Levels.Single(effect => effect.Level == level).RelativeRate;
}
