using System.Text;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>
/// A generated book of 2017 to 2024, in which the rates or the mix of new business may move at the
/// start of 2024. A policy of product b lapses twice as fast as one of a, and has thrice the amount.
/// </summary>
internal sealed record MovingBook
{
    public const string Input = """ "Input": { "Columns": { "Amount": "amount" } }, """;

    private static readonly DateOnly FirstDay = new(2017, 1, 1);
    private static readonly DateOnly DayOfMove = new(2024, 1, 1);
    private static readonly DateOnly LastDay = new(2024, 12, 31);

    public int Policies { get; init; } = 8000;

    public int Seed { get; init; } = 1;

    /// <summary>Of product a, each year.</summary>
    public double Hazard { get; init; } = 0.1;

    /// <summary>The multiple of every hazard in 2024.</summary>
    public double LateLevel { get; init; } = 1;

    /// <summary>Of the policies sold from 2023 on. It was a half before.</summary>
    public double LateShareOfB { get; init; } = 0.5;

    /// <param name="moreStudy">Entries for the Study section, each followed by a comma.</param>
    public static string Settings(string moreStudy) =>
        $$"""
            { {{Input}} "Study": {
              {{moreStudy}}
              "CutOff": "2024-12-31", "Distributions": ["exponential"],
              "Factors": [{ "Name": "product" }, { "Name": "gender" }],
              "Models": [{ "Terms": ["product"] }]
            } }
            """;

    public Workspace Loaded(string moreStudy = "")
    {
        var workspace = new Workspace(Settings(moreStudy));
        workspace.LoadText(Csv());
        return workspace;
    }

    public Workspace Run(string moreStudy = "")
    {
        var workspace = Loaded(moreStudy);
        workspace.Run();
        return workspace;
    }

    public string Csv()
    {
        var random = new Random(Seed);
        var csv = new StringBuilder("policy_id,inception_date,lapse_date,product,gender,amount\n");
        for (var id = 0; id < Policies; id++)
        {
            var inception = FirstDay.AddDays(random.Next(LastDay.DayNumber - FirstDay.DayNumber));
            var isB = random.NextDouble() < (inception.Year >= 2023 ? LateShareOfB : 0.5);
            var lapse = Lapse(random, inception, isB ? 2 * Hazard : Hazard);
            var shown = lapse <= LastDay ? lapse.Iso() : "";
            var gender = id % 2 == 0 ? "F" : "M";
            csv.Append(
                $"{id},{inception.Iso()},{shown},{(isB ? "b" : "a")},{gender},{(isB ? 300 : 100)}\n"
            );
        }

        return csv.ToString();
    }

    private DateOnly Lapse(Random random, DateOnly inception, double hazard)
    {
        var daysAtOldLevel = Math.Max(0, DayOfMove.DayNumber - inception.DayNumber);
        var days = -Math.Log(1 - random.NextDouble()) / hazard * 365.25;
        if (days > daysAtOldLevel)
            days = daysAtOldLevel + (days - daysAtOldLevel) / LateLevel;
        return inception.AddDays((int)Math.Min(days, 10_000));
    }
}
