namespace LapsePipeline.Generation;

/// <summary>Louw's published counts (louw_counts.csv, table 5.28 of the thesis) expanded into dated records. The counts are real; the days and ages within each cell are generated.</summary>
internal static class DemoBook
{
    public const string Settings = """
        // Louw (2002), "Fitting of survival functions for grouped data on insurance policies": 10,077 mortgage-protection policies.
        // The counts behind policies.csv are real (table 5.28). The exact dates and ages within each cell are generated.
        {
          "DataDirectory": "data",
          "Study": {
            "CutOff": "2001-04-15",
            "DurationRule": "CalendarMonths",
            "Boundaries": [12, 17, 24, 28, 34, 37],
            "Factors": [
              { "Name": "age", "Bands": [18, 35, 45], "Values": [26, 39.5, 52] },
              { "Name": "score", "Levels": ["Low", "Medium", "High"] }
            ]
          }
        }

        """;

    public static string Policies()
    {
        var csv = new System.Text.StringBuilder(BookSimulator.Header).Append('\n');
        var id = 0;
        foreach (var cell in Resources.Text("louw_counts.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1).Select(line => line.Split(',')))
        {
            var month = Days.Month(Days.Of(DateOnly.ParseExact(cell[0], "yyyy-MM")));
            var (youngest, tooOld) = cell[1] switch { "18-34" => (18, 35), "35-44" => (35, 45), _ => (45, 61) };
            for (var i = int.Parse(cell[5]); i > 0; i--)
            {
                var draws = new Draws(2002, ++id);
                var inception = draws.Between(Days.MonthStart(month), Days.MonthStart(month + 1));
                var lapse = cell[4] == "" ? "" : Days.Iso(draws.Between(Math.Max(inception, Days.MonthStart(month + int.Parse(cell[3]))), Days.MonthStart(month + int.Parse(cell[4]))));
                csv.Append($"P{id:D5},{Days.Iso(inception)},{lapse},{draws.Between(youngest, tooOld)},{cell[2]}\n");
            }
        }

        return csv.ToString();
    }
}
