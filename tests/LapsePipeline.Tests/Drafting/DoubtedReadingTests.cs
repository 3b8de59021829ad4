using LapsePipeline.Deriving.Rows;
using LapsePipeline.Drafting;
using LapsePipeline.Intake;
using LapsePipeline.Settings;
using LapsePipeline.Tests.Drivers;

namespace LapsePipeline.Tests.Drafting;

/// <summary>Generated twins of public files whose first reading is wrong.</summary>
public sealed class DoubtedReadingTests : IDisposable
{
    private readonly Workspace _workspace = new();

    // So that every date in the files has passed.
    public DoubtedReadingTests() => _workspace.Clock.Advance(TimeSpan.FromDays(365));

    public void Dispose() => _workspace.Dispose();

    /// <param name="answers">Those that someone who knows the book would give, in order.</param>
    [Theory]
    [InlineData("study-end-date-and-blanks.csv", "", 183, 46, 671)]
    [InlineData("few-still-open.csv", "Lapsed OtherExit", 803, 33, 64)]
    [InlineData("row-id-beside-policy-id.csv", "policyId ExitWins", 140, 0, 110)]
    [InlineData("id-with-few-repeats.csv", "CD_SOC", 278, 0, 222)]
    [InlineData("terms-with-endorsements.csv", "from_date", 73, 0, 57)]
    [InlineData("upgrades-as-cancellations.csv", "OtherExit", 580, 443, 477)]
    [InlineData("sas-day-numbers.csv", "1960", 179, 0, 421)]
    [InlineData("totals-row.csv", "", 77, 4, 159)]
    public void It_is_right_once_fair_questions_are_answered(
        string file,
        string answers,
        int lapses,
        int otherExits,
        int inForce
    )
    {
        var left = new Queue<string>(answers.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        _workspace.Interview(Case(file), _ => left.Dequeue());
        var load = _workspace.Load(Case(file));
        var cutOff = _workspace.Settings().Study.CutOff ?? DateOnly.MaxValue;

        Assert.Empty(left);
        Assert.Equal(0, load.Rejected);
        Assert.DoesNotContain(load.Warnings, warning => Guards.Codes.Contains(warning.Code));
        Assert.Equal(
            new Outcome(lapses, otherExits, inForce),
            Outcome.StoredIn(_workspace, cutOff)
        );
    }

    [Theory]
    [InlineData("term-end-on-every-row.csv", "does not say when anyone left")]
    [InlineData("next-renewal-and-flag.csv", "does not say when anyone left")]
    [InlineData("duration-to-today.csv", "does not say when anyone left")]
    [InlineData("one-year-rating-records.csv", "320 of them go on in the next row")]
    [InlineData("yearly-lists-no-inception.csv", "has no inception")]
    public void Init_refuses_it_for_its_true_cause(string file, string cause) =>
        Refusal.Of(() => _workspace.Init(Case(file)), ExitCode.InputRefused, cause);

    [Theory]
    [InlineData("study-end-date-and-blanks.csv", "EntryDate", "ExitDate", "exits_on_one_day")]
    [InlineData("few-still-open.csv", "EntryDate", "ExitDate", "exits_on_one_day")]
    [InlineData("one-year-rating-records.csv", "RowBegin", "RowEnd", "exits_continue")]
    [InlineData("sas-day-numbers.csv", "OpenDate", "CloseDate", "dates_long_ago")]
    public void A_first_load_refuses_settings_written_by_hand_unless_told(
        string file,
        string inception,
        string lapse,
        string code
    )
    {
        _workspace.Configure(
            $$"""{ "Input": { "Columns": { "InceptionDate": "{{inception}}", "LapseDate": "{{lapse}}", "Status": "" } } }"""
        );

        Refusal.Of(() => _workspace.Load(Case(file)), ExitCode.InputRefused, $"--accept {code}");
        Refusal.Of(
            () => _workspace.Load(Case(file), new(Replace: true)),
            ExitCode.InputRefused,
            code
        );

        Assert.Empty(_workspace.Book());
        Assert.Equal(
            [code],
            _workspace.Load(Case(file), new LoadOptions { Accept = [code] }).Accepted
        );
    }

    [Theory]
    [InlineData(
        "row-id-beside-policy-id.csv",
        """ "PolicyId": "versionId", "InceptionDate": "effectiveDate", "LapseDate": "cancelDate" """,
        "rows_not_policies"
    )]
    [InlineData(
        "upgrades-as-cancellations.csv",
        """ "InceptionDate": "start_date", "LapseDate": "canceled_at" """,
        "kinds_of_exit"
    )]
    public void A_first_load_warns_of_a_doubtful_reading(string file, string columns, string code)
    {
        _workspace.Configure($$"""{ "Input": { "Columns": { {{columns}} } } }""");

        Assert.Contains(_workspace.Load(Case(file)).Warnings, warning => warning.Code == code);
    }

    [Fact]
    public void A_question_shows_what_each_answer_would_count()
    {
        var question = _workspace.Init(Case("row-id-beside-policy-id.csv")).Questions[0];

        Assert.Equal("140 lapses, 0 other exits, 110 in force", question.Outcomes["policyId"]);
        Assert.Equal("140 lapses, 0 other exits, 356 in force", question.Outcomes["versionId"]);
    }

    /// <summary>
    /// Six of its 408 lapses come after the others were last seen, and so after the study.
    /// </summary>
    [Fact]
    public void Late_exits_do_not_leave_the_book_without_a_forecast()
    {
        InitAndRun("exits-after-last-seen.csv");

        var forecast = _workspace.Rows<ForecastRow>().Where(row => row.RiskGroup == "baseline");
        Assert.Equal(408, Outcome.StoredIn(_workspace).Lapses);
        Assert.Equal([492 + 6], forecast.Select(row => row.Policies).Distinct());
    }

    [Fact]
    public void A_list_of_a_month_is_dated_at_its_end()
    {
        InitAndRun("lists-by-month-number.csv");

        var exits = _workspace
            .Book()
            .Select(line => line.Split(' '))
            .Where(words => words[2] == "Lapsed")
            .ToList();
        Assert.Equal(202, exits.Count);
        Assert.All(exits, words => Assert.Equal(1, DateOnly.Parse(words[3]).AddDays(1).Day));
    }

    [Theory]
    [InlineData("ever-claimed.csv", "has_claimed", "channel")]
    [InlineData("running-count.csv", "tickets", "Contract")]
    public void A_column_that_builds_up_is_flagged_and_not_drafted(
        string file,
        string leak,
        string driver
    )
    {
        var draft = _workspace.Init(Case(file));
        var report = DriverReadings.Examine(File.ReadAllText(Case(file)), draft.Text);

        Assert.DoesNotContain(leak, draft.Text);
        Assert.Equal([driver], _workspace.Settings().Study.Factors.Select(factor => factor.Name));
        Assert.Contains(report.Leaks, note => note.Column == leak);
        Assert.Equal([driver], report.Drivers());
    }

    [Fact]
    public void Race_religion_and_a_count_of_lapses_are_never_drafted()
    {
        var random = new Random(1);
        string Leaning(Life life) => random.NextDouble() < (life.HasLeft ? 0.7 : 0.3) ? "1" : "0";
        var rows = TrueBook
            .Lives(random, 3_000)
            .Select(life =>
                new object[]
                {
                    life.Id,
                    life.Start,
                    life.Exit,
                    Leaning(life),
                    Leaning(life),
                    Leaning(life),
                    Leaning(life),
                }
            );
        var file = _workspace.Write(
            "book.csv",
            TrueBook.Csv("id,start_date,lapse_date,Race,religion,Lapse,plan", rows)
        );

        var text = _workspace.Init(file).Text;

        Assert.Equal(["plan"], _workspace.Settings().Study.Factors.Select(factor => factor.Name));
        Assert.DoesNotMatch("\"(Race|religion)\"|\"Name\": \"Lapse\"", text);
    }

    [Fact]
    public void A_doubt_that_no_setting_mends_is_a_question_that_stops_a_load()
    {
        var migration = new DateOnly(2023, 1, 1);
        DateOnly? ExitOf(Life life) =>
            life.Exit < migration && life.Id % 3 > 0 ? migration : life.Exit;
        var rows = TrueBook
            .Lives(new Random(2), 2_000)
            .Select(life => new object[] { life.Id, life.Start, ExitOf(life) });
        var file = _workspace.Write("book.csv", TrueBook.Csv("id,start_date,lapse_date", rows));

        var question = Assert.Single(_workspace.Init(file).Questions);

        Assert.Contains("lapses on 2023-01-01", question.Text);
        _workspace.Lapse("load", file).Failed(ExitCode.InputRefused, "Input.Accept");
        _workspace.Interview(file, _ => "exits_on_one_day");
        Assert.DoesNotContain(_workspace.Load(file).Warnings, warning =>
            warning.Code == "exits_on_one_day"
        );
    }

    [Fact]
    public void Init_says_when_a_load_would_refuse_its_draft()
    {
        var rows = TrueBook
            .Lives(new Random(3), 1_000)
            .Select(life =>
                new object[]
                {
                    life.Id,
                    life.Start,
                    life.Id % 40 == 0 ? life.Start.AddDays(-9) : life.Exit,
                }
            );
        var file = _workspace.Write("book.csv", TrueBook.Csv("id,start_date,lapse_date", rows));

        var draft = _workspace.Init(file);
        Assert.Contains("Input.MaxRejectedShare to 0.03", Assert.Single(draft.ToDo));

        _workspace.Init(file, new Answers(new InputSettings { MaxRejectedShare = 0.03 }));
        Assert.Equal(25, _workspace.Load(file).Rejected);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("annuity_census.csv")]
    [InlineData("eu_savings.csv")]
    [InlineData("gym_members.csv")]
    [InlineData("spain_motor.csv")]
    [InlineData("spain_motor_terms.csv.gz")]
    [InlineData("us_whole_life.csv")]
    public void No_real_book_is_doubted(string book)
    {
        var file = Repository.Shared($"data/{book}");

        var asked = _workspace.Interview(file, question => question.Options[0]);
        var load = _workspace.Load(file);

        Assert.DoesNotContain(asked, question => question.Key is "Accept" or "Columns.PolicyId");
        Assert.Null(_workspace.Settings().Study.CutOff);
        Assert.DoesNotContain(load.Warnings, warning => Guards.Codes.Contains(warning.Code));
    }

    [Theory]
    [InlineData("first_date,inception_date", "Columns.InceptionDate", "first_date")]
    [InlineData("cover_from,customer_start_date", "Columns.InceptionDate", "cover_from")]
    [InlineData("start_date,migrated_on", "Columns.EntryDate", "migrated_on")]
    public void A_second_date_that_changes_the_lifetimes_is_asked_about(
        string dates,
        string key,
        string likeliest
    )
    {
        var migration = new DateOnly(2022, 1, 1);
        DateOnly? SecondDate(Life life) =>
            likeliest switch
            {
                "first_date" => life.NextRenewal.AddYears(-1),
                "cover_from" => life.Start.AddDays(-life.Id % 900),
                _ => life.Start < migration && life.End > migration ? migration : null,
            };
        var rows = TrueBook
            .Lives(new Random(4), 1_000)
            .Select(life => new object[] { life.Id, life.Start, SecondDate(life), life.Exit });
        var file = _workspace.Write("book.csv", TrueBook.Csv($"id,{dates},lapse_date", rows));

        var question = _workspace.Init(file).Questions.Single(question => question.Key == key);

        Assert.Equal(likeliest, question.Options[0]);
    }

    private static string Case(string name) =>
        Repository.File($"tests/LapsePipeline.Tests/Fixtures/files/{name}");

    private void InitAndRun(string file)
    {
        Assert.Empty(_workspace.Init(Case(file)).ToDo);
        _workspace.Load(Case(file));
        _workspace.Run();
    }
}
