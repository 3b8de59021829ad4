namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>A public book of policies, and the dates at which it is studied.</summary>
internal sealed record RealBook
{
    public static readonly RealBook[] All =
    [
        new()
        {
            Name = "Savings",
            File = "eu_savings.csv",
            Settings = """
                {
                  "Input": {
                    "Columns": {
                      "PolicyId": "policy.ID", "InceptionDate": "issue.date",
                      "LapseDate": "termination.date", "Status": "lapse.reason"
                    },
                    "Statuses": {
                      "InForce": ["In force"], "Lapsed": ["Surrender"], "OtherExit": ["Claim"]
                    }
                  },
                  "Study": {
                    "Factors": [
                      { "Name": "age", "Column": "underwriting.age", "Bands": [0, 40, 60] },
                      { "Name": "gender" }
                    ]
                  }
                }
                """,
            CutOffs = MonthEnds(2001, 12, monthsApart: 6, count: 9),
            CompleteTo = new(2006, 12, 31),
            GroupOf = row => $"age={AgeBand(int.Parse(row[6]))}, gender={row[5]}",
            BasisCutOffs = MonthEnds(2001, 12, monthsApart: 12, count: 4),
        },
        new()
        {
            Name = "Whole life",
            File = "us_whole_life.csv",
            Settings = """
                { "Study": { "Factors": [{ "Name": "age_group" }, { "Name": "premium_frequency" }] } }
                """,
            CutOffs = MonthEnds(1997, 12, monthsApart: 12, count: 12),
            CompleteTo = new(2009, 12, 31),
            GroupOf = row => $"age_group={row[4]}, premium_frequency={row[5]}",
            BasisCutOffs = MonthEnds(1999, 12, monthsApart: 24, count: 5),
        },
        new()
        {
            Name = "Motor",
            File = "spain_motor.csv",
            Settings = """
                {
                  "Study": {
                    "ObservationStart": "2015-11-01",
                    "Factors": [{ "Name": "channel" }, { "Name": "payment" }]
                  }
                }
                """,
            CutOffs = MonthEnds(2016, 10, monthsApart: 4, count: 4),
            CompleteTo = new(2018, 10, 31),
            ObservedFrom = new(2015, 11, 1),
            GroupOf = row => $"channel={row[4]}, payment={row[5]}",
            BasisCutOffs = [new(2017, 4, 30)],
        },
        new()
        {
            Name = "Gym",
            File = "gym_members.csv",
            Settings = """
                { "Study": { "Factors": [{ "Name": "age_group" }, { "Name": "gender" }] } }
                """,
            CutOffs = MonthEnds(2016, 10, monthsApart: 6, count: 5),
            CompleteTo = new(2019, 9, 30),
            GroupOf = row => $"age_group={row[4]}, gender={row[5]}",
            BasisCutOffs = MonthEnds(2016, 9, monthsApart: 12, count: 2),
        },
    ];

    public static IEnumerable<RealBook> OfInsurers => All.Where(book => book.Name != "Gym");

    public required string Name { get; init; }

    /// <summary>Its columns start with id, inception, exit and status.</summary>
    public required string File { get; init; }

    public required string Settings { get; init; }

    public required DateOnly[] CutOffs { get; init; }

    /// <summary>A basis is judged on policy years, so these lie two years before the end, if they can.</summary>
    public required DateOnly[] BasisCutOffs { get; init; }

    /// <summary>The last day up to which the file has every exit.</summary>
    public required DateOnly CompleteTo { get; init; }

    public DateOnly ObservedFrom { get; init; }

    /// <summary>The label of a row's risk group, as the result tables have it.</summary>
    public required Func<string[], string> GroupOf { get; init; }

    private static string AgeBand(int age) =>
        age switch
        {
            < 40 => "0-39",
            < 60 => "40-59",
            _ => "60+",
        };

    private static DateOnly[] MonthEnds(int year, int month, int monthsApart, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(step => new DateOnly(year, month, 1).AddMonths(step * monthsApart + 1))
                .Select(monthStart => monthStart.AddDays(-1)),
        ];
}
