using System.Text;
using System.Text.Json;

namespace LapsePipeline.Tests.Querying;

/// <summary>One policy on one day.</summary>
/// <param name="Values">Of every name that a query can use.</param>
internal sealed record PolicyDay(
    Dictionary<string, string> Values,
    DateOnly Day,
    DateOnly Start,
    int Month,
    bool IsInCompleteYear,
    bool IsLapse,
    double Amount
);

/// <summary>
/// A generated book with late entry, deaths, exits on anniversaries and a plan that changes, beside
/// a plain list of every day that each policy was observed.
/// </summary>
internal sealed class DayByDayBook
{
    public static readonly DateOnly CutOff = new(2024, 6, 17);

    private static readonly DateOnly ObservationStart = new(2020, 2, 10);

    private readonly StringBuilder _csv = new(
        "policy_id,inception_date,as_at,exit_date,status,entry,age,region,plan,amount\n"
    );
    private readonly string _rule;

    public DayByDayBook(int seed)
    {
        var random = new Random(seed);
        _rule = RandomBook.Rules[seed % 3];
        for (var id = 0; id < 120; id++)
            Add(id, random);
    }

    public List<PolicyDay> Days { get; } = [];

    private int Lag => _rule == "AnniversaryEndsMonth" ? 1 : 0;

    public Workspace Loaded(string moreStudy = "")
    {
        var workspace = new Workspace(
            $$"""
            { "Input": {
                "Columns": { "AsAtDate": "as_at", "LapseDate": "exit_date", "EntryDate": "entry", "Amount": "amount" },
                "Keep": ["region"], "Accept": {{JsonSerializer.Serialize(Guards.Codes)}} },
              "Study": { {{moreStudy}}
                "DurationRule": "{{_rule}}", "CutOff": "{{CutOff.Iso()}}", "ObservationStart": "{{ObservationStart.Iso()}}",
                "Distributions": ["exponential"],
                "Factors": [{ "Name": "age", "Bands": [0, 40] }, { "Name": "plan", "Timing": "Current" }] } }
            """
        );
        workspace.LoadText(_csv.ToString());
        return workspace;
    }

    private static int MonthsBetween(DateOnly start, DateOnly day) =>
        Enumerable.Range(1, 200).Count(months => start.AddMonths(months) <= day);

    private void Add(int id, Random random)
    {
        var inception =
            id % 10 == 0
                ? new DateOnly(2020, 1, 29).AddDays(id / 10 * 31 % 33)
                : CutOff.AddDays(-random.Next(1, 2000));
        var left =
            random.Next(3) == 0
                ? inception.AddMonths(random.Next(1, 5) * 12)
                : inception.AddDays(random.Next(1500));
        var status =
            left > CutOff ? "Active"
            : random.Next(4) == 0 ? "Death"
            : "Lapsed";
        DateOnly? entry = random.Next(4) == 0 ? inception.AddDays(random.Next(1, 500)) : null;
        var switched = inception.AddDays(random.Next(1, 900));
        var switches = switched < left && switched <= CutOff;
        var (age, region, amount) = (
            random.Next(20, 60),
            $"r{random.Next(3)}",
            100 * random.Next(1, 9)
        );

        void Row(DateOnly asAt, string plan) =>
            _csv.Append(
                $"P{id},{inception.Iso()},{asAt.Iso()},{(status == "Active" ? "" : left.Iso())},{status},{entry?.Iso()},{age},{region},{plan},{amount}\n"
            );

        Row(inception, "old");
        if (switches)
            Row(switched, "new");

        var start =
            _rule == "CalendarMonths"
                ? new DateOnly(inception.Year, inception.Month, 1)
                : inception;
        var first = new[] { start, ObservationStart, entry ?? start }.Max();
        var dayOfExit = new[] { start, left.AddDays(-Lag) }.Max();
        var last =
            status == "Active" ? CutOff
            : status == "Lapsed" ? dayOfExit
            : left;
        var lastMonth = status == "Active" ? int.MaxValue : MonthsBetween(start, dayOfExit);
        var firstOnNewPlan = switches
            ? Enumerable
                .Range(1, 200)
                .First(month => start.AddMonths(month).AddDays(Lag) > switched)
            : int.MaxValue;
        for (
            var (day, month) = (first, MonthsBetween(start, first));
            day <= last;
            day = day.AddDays(1)
        )
        {
            month += start.AddMonths(month + 1) <= day ? 1 : 0;
            var year = month / 12;
            var opens = year == 0 ? start : start.AddYears(year).AddDays(Lag);
            var values = new Dictionary<string, string>
            {
                ["age"] = age < 40 ? "0-39" : "40+",
                ["exact age"] = $"{age}",
                ["region"] = region,
                ["plan"] = Math.Min(month, lastMonth) >= firstOnNewPlan ? "new" : "old",
                ["policy_year"] = $"{year + 1}",
                ["policy_month"] = $"{month + 1}",
                ["attained_age"] = $"{age + year}",
                ["calendar_year"] = $"{day.Year}",
                ["calendar_quarter"] = $"{day.Year}-Q{(day.Month + 2) / 3}",
                ["calendar_month"] = $"{day:yyyy-MM}",
                ["entry_year"] = $"{inception.Year}",
                ["entry_month"] = $"{inception:yyyy-MM}",
            };
            var isComplete = opens >= first && start.AddYears(year + 1).AddDays(Lag - 1) <= CutOff;
            Days.Add(
                new PolicyDay(
                    values,
                    day,
                    start,
                    month,
                    isComplete,
                    IsLapse: status == "Lapsed" && day == last,
                    amount
                )
            );
        }
    }
}
