using System.Text;

namespace LapsePipeline.Tests.Cycle;

/// <summary>
/// A generated book of 2019 to 2024 with a steady hazard. Of a month's lapses, a half is reported by
/// its end, 30% in the next month and 20% in the one after.
/// </summary>
internal sealed class DelayedBook
{
    public const string Study = """ "Distributions": ["exponential"], "Factors": [] """;

    public static readonly DateOnly End = new(2024, 12, 31);

    private readonly List<(DateOnly Inception, DateOnly Lapse, DateOnly Reported)> _policies = [];

    public DelayedBook(bool hasDelays = true)
    {
        var random = new Random(1);
        for (var id = 0; id < 20_000; id++)
        {
            var inception = End.AddDays(-random.Next(6 * 365));
            var lapse = inception.AddDays((int)(-Math.Log(1 - random.NextDouble()) / 0.3 * 365));
            var delay = random.NextDouble() switch
            {
                < 0.5 => 0,
                < 0.8 => 1,
                _ => 2,
            };
            _policies.Add((inception, lapse, lapse.AddMonths(hasDelays ? delay : 0)));
        }
    }

    public static DateOnly MonthsBeforeEnd(int months) =>
        End.AddDays(1).AddMonths(-months).AddDays(-1);

    public int LapsesIn(int year) => _policies.Count(policy => policy.Lapse.Year == year);

    public int LapsesAmongInForce(int year) =>
        _policies.Count(policy => policy.Lapse.Year == year && policy.Inception.Year < year);

    public string ExtractAt(DateOnly day)
    {
        var csv = new StringBuilder("policy_id,inception_date,lapse_date,keyed_on\n");
        foreach (
            var (id, (inception, lapse, reported)) in _policies
                .Index()
                .Where(policy => policy.Item.Inception <= day)
        )
            csv.Append(
                $"P{id},{inception.Iso()},{(reported <= day ? $"{lapse.Iso()},{reported.Iso()}" : ",")}\n"
            );
        return csv.ToString();
    }

    /// <summary>With a load at each of the last so many month ends.</summary>
    public Workspace LoadedMonthly(int months)
    {
        var workspace = new Workspace($$"""{ "Study": { {{Study}} } }""");
        for (var back = months - 1; back >= 0; back--)
            workspace.LoadText(ExtractAt(MonthsBeforeEnd(back)));
        return workspace;
    }

    public Workspace LoadedOnce(DateOnly day, string moreStudy = "")
    {
        var workspace = new Workspace(
            $$"""{ "Input": { "Columns": { "ReportedDate": "keyed_on" } }, "Study": { {{moreStudy}} {{Study}} } }"""
        );
        workspace.LoadText(ExtractAt(day));
        return workspace;
    }
}
