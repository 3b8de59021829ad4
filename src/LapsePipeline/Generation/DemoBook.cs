using System.Text;

namespace LapsePipeline.Generation;

/// <summary>
/// Louw's published counts (louw_counts.csv, table 5.28 of the thesis) expanded into dated records.
/// The counts are real; the days and ages within each cell are generated.
/// </summary>
internal static class DemoBook
{
    public const string Settings = Credit + Study;

    private const string Credit =
        "// Louw (2002), \"Fitting of survival functions for grouped data on insurance "
        + "policies\": 10,077 mortgage-protection policies.\n"
        + "// The counts behind policies.csv are real (table 5.28). The exact dates and ages "
        + "within each cell are generated.\n";

    private const string Study = """
        {
          "DataDirectory": "data",
          "Study": {
            "CutOff": "2001-04-15",
            "DurationRule": "CalendarMonths",
            "Distributions": ["weibull", "loglogistic", "lognormal"],
            "Boundaries": [12, 17, 24, 28, 34, 37],
            "Factors": [
              { "Name": "age", "Bands": [18, 35, 45], "Values": [26, 39.5, 52] },
              { "Name": "score", "Levels": ["Low", "Medium", "High"] }
            ]
          }
        }

        """;

    private const int Seed = 2002;

    public static string Policies()
    {
        var csv = new StringBuilder(BookSimulator.Header).Append('\n');
        var id = 0;
        foreach (var cell in ReadCells())
        {
            for (var i = 0; i < cell.Policies; i++)
            {
                id++;
                csv.Append(DrawRow(id, cell));
            }
        }

        return csv.ToString();
    }

    private static string DrawRow(int id, PublishedCount cell)
    {
        int StartOfMonth(int sinceEntry) => Days.MonthStart(cell.EntryMonth + sinceEntry);

        var draws = new Draws(Seed, id);
        var inception = draws.Between(StartOfMonth(0), StartOfMonth(1));

        var lapse = "";
        if (cell.ToMonth is { } toMonth)
        {
            var earliest = Math.Max(inception, StartOfMonth(cell.FromMonth));
            lapse = Days.Iso(draws.Between(earliest, StartOfMonth(toMonth)));
        }

        var age = cell.AgeBand switch
        {
            "18-34" => draws.Between(18, 35),
            "35-44" => draws.Between(35, 45),
            _ => draws.Between(45, 61),
        };
        return $"P{id:D5},{Days.Iso(inception)},{lapse},{age},{cell.Score}\n";
    }

    private static IEnumerable<PublishedCount> ReadCells()
    {
        var tidily = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        var lines = Resources.Text("louw_counts.csv").Split('\n', tidily);
        var headings = lines[0].Split(',');
        foreach (var line in lines.Skip(1))
        {
            var fields = headings.Zip(line.Split(',')).ToDictionary();
            var entry = DateOnly.ParseExact(fields["entry_month"], "yyyy-MM");
            yield return new PublishedCount
            {
                EntryMonth = Days.Month(Days.Of(entry)),
                AgeBand = fields["age"],
                Score = fields["score"],
                FromMonth = int.Parse(fields["from_month"]),
                ToMonth = fields["to_month"] == "" ? null : int.Parse(fields["to_month"]),
                Policies = int.Parse(fields["policies"]),
            };
        }
    }

    /// <summary>Policies of one kind that lapsed in the same interval of calendar months.</summary>
    private sealed record PublishedCount
    {
        public required int EntryMonth { get; init; }

        public required string AgeBand { get; init; }

        public required string Score { get; init; }

        public required int FromMonth { get; init; }

        /// <summary>Null for the policies that were still in force.</summary>
        public required int? ToMonth { get; init; }

        public required int Policies { get; init; }
    }
}
