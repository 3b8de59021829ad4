namespace LapsePipeline.Tests.History;

/// <summary>A policy's values as one row has them.</summary>
internal sealed record Term(DateOnly AsAt, string Pay, int Claims, double Premium);

/// <param name="Entry">Null if it was observed from its inception.</param>
/// <param name="Terms">In order of date.</param>
internal sealed record Biography(
    string Id,
    DateOnly Inception,
    DateOnly? Entry,
    DateOnly? Exit,
    string Status,
    List<Term> Terms
)
{
    /// <summary>As an extract of that day shows it.</summary>
    public string Row(Term term, DateOnly knownOn)
    {
        var ending = Exit <= knownOn ? $"{Exit:O},{Status}" : ",Active";
        return $"{Id},{Inception:O},{Entry:O},{ending},{term.Pay},{term.Claims},{term.Premium},"
            + $"{term.AsAt:O}";
    }
}

/// <summary>Generated policies whose values change.</summary>
internal static class HistoryBook
{
    public const string Header =
        "policy_id,inception_date,entered,exit_date,status,pay,claims,premium,as_at";

    public const string TimedFactors = """
        "Factors": [
          { "Name": "pay", "Timing": "Current", "Missing": "OwnLevel" },
          { "Name": "first", "Column": "pay", "Timing": "AtEntry" },
          { "Name": "claims", "Timing": "Previous", "Missing": "OwnLevel" },
          { "Name": "premium", "Timing": "Change", "Missing": "OwnLevel",
            "Bands": [-1, 0.03], "Labels": ["flat", "up"] }
        ],
        "Models": [{ "Terms": ["pay"] }, { "Terms": ["first"] }, { "Terms": ["claims"] },
                   { "Terms": ["premium"] }],
        "Distributions": ["weibull"]
        """;

    public const string PeriodInput = """
        "Input": { "Columns": { "AsAtDate": "as_at", "EntryDate": "entered" } }
        """;

    public static readonly DateOnly First = new(2020, 1, 1);
    public static readonly DateOnly Last = new(2023, 12, 31);

    /// <summary>
    /// Rows on any day: before inception, on anniversaries, on and after the exit.
    /// </summary>
    public static List<Biography> Awkward(int seed, int policies = 400)
    {
        var random = new Random(seed);
        DateOnly DayAfter(DateOnly start, int months) =>
            start
                .AddMonths(random.Next(months))
                .AddDays(
                    random.Next(4) switch
                    {
                        0 => 0,
                        1 => 1,
                        _ => random.Next(31),
                    }
                );

        Biography Draw(int number)
        {
            var inception = First.AddDays(random.Next(1400));
            DateOnly? exit = DayAfter(inception, months: 50) is var day && day <= Last ? day : null;
            DateOnly? entry = random.Next(5) == 0 ? DayAfter(inception, months: 20) : null;
            var days = Enumerable
                .Range(0, random.Next(6))
                .Select(_ => DayAfter(inception, months: 30))
                .Append(inception.AddDays(random.Next(3) == 0 ? random.Next(-9, 70) : 0))
                .Append(random.Next(4) == 0 ? exit ?? Last : Last)
                .Distinct()
                .Order();
            var status = random.Next(6) == 0 ? "Death" : "Lapsed";
            return new($"P{number}", inception, entry, exit, status, TermsOn(days, random));
        }

        return [.. Enumerable.Range(0, policies).Select(Draw)];
    }

    /// <summary>The same policies as they were seen on some days alone.</summary>
    public static List<Biography> SeenOn(List<Biography> book, DateOnly[] extracts)
    {
        Term TermOn(Biography policy, DateOnly day) =>
            (policy.Terms.FindLast(term => term.AsAt <= day) ?? policy.Terms[0]) with
            {
                AsAt = day,
            };

        return book.ConvertAll(policy =>
            policy with
            {
                Terms =
                [
                    .. extracts
                        .Where(day => day >= policy.Inception)
                        .Select(day => TermOn(policy, day)),
                ],
            }
        );
    }

    /// <summary>
    /// Everyone starts on cash, and 3% of those who stay switch to debit each month. The chance of
    /// a lapse does not depend on duration.
    /// </summary>
    public static List<Biography> Switchers(int seed, int policies, double debitRatio)
    {
        const double CashHazard = 0.025;
        var random = new Random(seed);

        Biography Draw(int number)
        {
            var inception = First.AddMonths(random.Next(24));
            List<Term> terms = [new(inception, "cash", Claims: 0, Premium: 100)];
            for (var month = inception; month < Last; month = month.AddMonths(1))
            {
                var isCash = terms.Count == 1;
                var hazard = CashHazard * (isCash ? 1 : debitRatio);
                if (random.NextDouble() > Math.Exp(-hazard))
                    return new($"P{number}", inception, null, month.AddDays(20), "Lapsed", terms);
                if (isCash && random.NextDouble() < 0.03)
                    terms.Add(terms[0] with { AsAt = month.AddDays(25), Pay = "debit" });
            }

            return new($"P{number}", inception, Entry: null, Exit: null, "Active", terms);
        }

        return [.. Enumerable.Range(0, policies).Select(Draw)];
    }

    /// <summary>A row for each policy and period. The last says how the policy ended.</summary>
    public static string PeriodFile(IEnumerable<Biography> book) =>
        Csv(
            book.SelectMany(policy =>
                policy.Terms.Select(term =>
                    policy.Row(
                        term,
                        knownOn: term == policy.Terms[^1] ? DateOnly.MaxValue : term.AsAt
                    )
                )
            )
        );

    /// <summary>The rows of one day.</summary>
    public static string Extract(IEnumerable<Biography> book, DateOnly day) =>
        Csv(
            book.SelectMany(policy =>
                policy.Terms.Where(term => term.AsAt == day).Select(term => policy.Row(term, day))
            )
        );

    public static string Settings(string study, string input = PeriodInput) =>
        $$"""{ {{input}}, "Study": { "CutOff": "{{Last:O}}", {{study}} } }""";

    private static string Csv(IEnumerable<string> rows) =>
        string.Join('\n', rows.Prepend(Header)) + "\n";

    private static List<Term> TermsOn(IEnumerable<DateOnly> days, Random random)
    {
        string[] ways = ["cash", "debit", "card"];
        return
        [
            .. days.Select(day => new Term(
                day,
                Pay: ways[random.Next(ways.Length)],
                Claims: random.Next(2),
                Premium: 100 + 5 * random.Next(3)
            )),
        ];
    }
}
