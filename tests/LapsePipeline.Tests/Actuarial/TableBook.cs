using System.Text;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>
/// A generated book, growing year by year, whose lapses follow a table of yearly rates.
/// </summary>
internal static class TableBook
{
    public const string Table = "policy_year,rate\n1,0.1\n2,0.4\n3,0.25\n4,0.15\n";

    public static readonly double[] Rates = [0.1, 0.4, 0.25, 0.15];

    private static readonly DateOnly FirstDay = new(2019, 1, 1);
    private static readonly DateOnly LastDay = new(2024, 12, 31);

    /// <summary>
    /// Policies of the product "b" lapse at half of the table's rates, if it has any.
    /// </summary>
    public static string Csv(int policies, bool atRenewal, int seed, bool hasProductB = false)
    {
        var random = new Random(seed);
        var csv = new StringBuilder("policy_id,inception_date,lapse_date,product,gender\n");
        for (var id = 0; id < policies; id++)
        {
            var span = LastDay.DayNumber - FirstDay.DayNumber;
            var inception = FirstDay.AddDays((int)(span * Math.Sqrt(random.NextDouble())));
            var product = hasProductB && id % 3 == 0 ? "b" : "a";
            var lapse = Lapse(random, inception, atRenewal, multiple: product == "b" ? 0.5 : 1);
            var shown = lapse <= LastDay ? lapse.Iso() : "";
            csv.Append($"{id},{inception.Iso()},{shown},{product},{(id % 2 == 0 ? "F" : "M")}\n");
        }

        return csv.ToString();
    }

    private static DateOnly Lapse(
        Random random,
        DateOnly inception,
        bool atRenewal,
        double multiple
    )
    {
        var year = 0;
        while (random.NextDouble() >= multiple * Rates[Math.Min(year, Rates.Length - 1)])
            year++;

        var opens = inception.AddYears(year);
        var closes = inception.AddYears(year + 1);
        return atRenewal
            ? closes
            : opens.AddDays(1 + random.Next(closes.DayNumber - opens.DayNumber));
    }
}
