using LapsePipeline.Deriving.Rows;
using LapsePipeline.Exploring;
using LapsePipeline.Generation;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Querying;
using LapsePipeline.Tests.Actuarial;

namespace LapsePipeline.Tests.Querying;

public class QueryTests
{
    private static readonly string[] Names =
    [
        "age",
        "region",
        "plan",
        "policy_year",
        "policy_month",
        "attained_age",
        "calendar_year",
        "calendar_quarter",
        "calendar_month",
        "entry_year",
        "entry_month",
    ];

    private static readonly Dictionary<string, Func<Dictionary<string, string>, bool>> Conditions =
        new()
        {
            ["region=r0,r2"] = day => day["region"] != "r1",
            ["region!=R0"] = day => day["region"] != "r0",
            ["plan=new"] = day => day["plan"] == "new",
            ["age=40+"] = day => day["age"] == "40+",
            ["age<=33"] = day => int.Parse(day["exact age"]) <= 33,
            ["age=25..45"] = day => int.Parse(day["exact age"]) is >= 25 and <= 45,
            ["attained_age>41"] = day => int.Parse(day["attained_age"]) > 41,
            ["policy_year=1,3"] = day => day["policy_year"] is "1" or "3",
            ["calendar_year>=2022"] = day => int.Parse(day["calendar_year"]) >= 2022,
            ["calendar_quarter<2023-Q2"] = day =>
                string.CompareOrdinal(day["calendar_quarter"], "2023-Q2") < 0,
            ["entry_year!=2021"] = day => day["entry_year"] != "2021",
        };

    public static TheoryData<int> Seeds => [0, 1, 2];

    [Theory]
    [MemberData(nameof(Seeds))]
    [Trait("Category", "Slow")]
    public void A_random_query_equals_a_recount_day_by_day(int seed)
    {
        var book = new DayByDayBook(seed);
        using var workspace = book.Loaded();
        var random = new Random(seed);
        for (var trial = 0; trial < 40; trial++)
        {
            var query = new Query
            {
                By = [.. random.GetItems(Names, random.Next(4)).Distinct()],
                Where = random.GetItems(Conditions.Keys.ToArray(), random.Next(3)),
                Measure = (Measure)random.Next(2),
                HasPartYears = random.Next(2) == 0,
            };

            var found = Ask(workspace, query)
                .Rows.ToDictionary(
                    row => string.Join('|', row.Labels),
                    row => (RateFigures)row.Figures
                );

            var recount = Recount(book, query);
            Assert.True(
                recount.Keys.ToHashSet().SetEquals(found.Keys),
                QueryAddress.Of(query).At("")
            );
            foreach (var (group, (exposure, lapses)) in recount)
                Assert.True(
                    Math.Abs(exposure - found[group].Exposure) < 1e-6
                        && lapses == found[group].Lapses,
                    $"{QueryAddress.Of(query).At("")} {group}: {exposure}, {lapses} against {found[group]}"
                );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    [Trait("Category", "Slow")]
    public void The_query_the_fact_table_and_the_records_all_equal_experience(int seed)
    {
        using var workspace = new DayByDayBook(seed).Loaded(""" "ReferenceTable": "table.csv", """);
        workspace.Write("table.csv", "policy_year,all,plan=new\n1,0.1,0.3\n2,0.2,0.4\n");
        workspace.Run();
        workspace.Lapse("export", "--exposures", "records.csv").Succeeded();
        var records = Repository
            .ReadCsv(workspace["records.csv"])
            .FindAll(record => record["plan_current"] == "new");
        var facts = workspace
            .Rows<ExperienceCellRow>()
            .FindAll(fact => fact.RiskGroup.EndsWith("plan=new", StringComparison.Ordinal));

        var years = workspace
            .Rows<ExperienceRow>()
            .FindAll(row => row is { RiskGroup: "plan=new", Exposure: > 1e-6 });

        Assert.InRange(years.Count, 20, 40);
        foreach (var year in years)
        {
            var time =
                year.Basis == ExposureConvention.CalendarYear ? "calendar_year" : "policy_year";
            var query = new Query
            {
                Where = ["plan=new", $"{time}={year.Year}"],
                Measure = year.Measure,
                HasPartYears = year.Basis == ExposureConvention.PolicyYear,
            };
            var found = (RateFigures)Assert.Single(Ask(workspace, query).Rows).Figures;
            Near.Absolute(year.Exposure, found.Exposure, 1e-7);
            Near.Absolute(year.Lapses, found.Lapses, 1e-7);
            Near.Absolute(year.Credibility, found.Credibility, 1e-7);
            Near.Absolute(year.LapseRate.Upper ?? 0, found.LapseRate.Upper ?? 0, 1e-7);
            if (year.Basis == ExposureConvention.CalendarYear)
                continue;

            var isAmount = year.Measure == Measure.Amount;
            var ofFacts = facts.FindAll(fact =>
                fact.PolicyYear == year.Year && (fact.IsCompleteYear || query.HasPartYears)
            );
            var ofRecords = records.FindAll(record =>
                record["policy_year"] == $"{year.Year}"
                && (record["is_complete_year"] == "1" || query.HasPartYears)
            );
            double SumOf(string column) =>
                ofRecords.Sum(record =>
                    double.Parse(record[column]) * (isAmount ? double.Parse(record["amount"]) : 1)
                );

            Near.Absolute(year.ExpectedReference.Value, found.ExpectedReference, 1e-7);
            Near.Absolute(
                year.ExpectedReference.Value,
                ofFacts.Sum(fact =>
                    isAmount ? fact.ExpectedReferenceAmount : fact.ExpectedReference
                ),
                1e-7
            );
            Near.Absolute(
                year.Exposure,
                ofFacts.Sum(fact => isAmount ? fact.ExposureAmount : fact.Exposure),
                1e-7
            );
            Near.Absolute(
                year.Lapses,
                ofFacts.Sum(fact => isAmount ? fact.LapsesAmount : fact.Lapses),
                1e-7
            );
            Near.Absolute(year.Exposure, SumOf("exposure"), 1e-7);
            Near.Absolute(year.Lapses, SumOf("lapses"), 1e-7);
        }
    }

    // As actxps publishes them.
    [Fact]
    public void The_annuity_census_has_its_published_exposures()
    {
        using var workspace = new Workspace();
        var census = Repository.Shared("data/annuity_census.csv");
        workspace.Lapse("init", census, "--force").Succeeded();
        workspace.Load(census);

        var rows = workspace
            .Lapse(
                "query",
                "--by",
                "inc_guar",
                "--where",
                "policy_year=1",
                "--part-years",
                "--cut-off",
                "2019-12-31",
                "--json"
            )
            .Json.GetProperty("rows");

        Assert.Equal(
            [56, 46],
            rows.EnumerateArray().Select(row => row.GetProperty("lapses").GetDouble())
        );
        Assert.Equal(
            [7720, 11532],
            rows.EnumerateArray().Select(row => Math.Round(row.GetProperty("exposure").GetDouble()))
        );
    }

    [Fact]
    public void Survival_and_persistency_follow_the_true_curve()
    {
        using var workspace = new MovingBook { Policies = 20_000 }.Loaded();

        var rows = Ask(
            workspace,
            new Query { By = ["product"], Kind = QueryKind.Persistency }
        ).Rows;

        Assert.Equal(10, rows.Count);
        foreach (var (labels, figures) in rows)
        {
            var month = (SurvivalFigures)figures;
            Near.Absolute(
                Math.Exp(-(labels[0] is "a" ? 0.1 : 0.2) * month.Month / 12),
                month.Survival.Value,
                0.015
            );
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_reader_of_the_results_alone_gets_the_same_figures_from_the_fact_table()
    {
        using var workspace = new MovingBook().Run(""" "SegmentBy": ["gender"], """);
        var query = new Query
        {
            By = ["product", "calendar_year"],
            Where = ["gender=F", "policy_year<3"],
            Measure = Measure.Amount,
        };
        var fromPolicies = Ask(workspace, query);
        File.Delete(workspace["data/policies.db"]);

        var fromFacts = Ask(workspace, query);

        Assert.Equal(
            fromPolicies.Rows.Select(row => row.Labels),
            fromFacts.Rows.Select(row => row.Labels)
        );
        foreach (var (expected, found) in fromPolicies.Rows.Zip(fromFacts.Rows))
            Near.Relative(
                ((RateFigures)expected.Figures).LapseRate.Upper.Value,
                ((RateFigures)found.Figures).LapseRate.Upper.Value,
                1e-9
            );
        Assert.Equal("from_results", Assert.Single(fromFacts.Warnings).Code);
        Refusal.Of(
            () => Ask(workspace, new Query { By = ["policy_month"] }),
            ExitCode.Usage,
            "There is no column 'policy_month'"
        );
    }

    [Fact]
    public void Small_groups_are_withheld_from_answers_and_pooled_in_the_fact_table()
    {
        using var workspace = new MovingBook { Policies = 2000 }.Loaded(
            """ "SmallestGroup": 10, """
        );
        workspace.LoadText(
            "policy_id,inception_date,lapse_date,product,gender,amount\n"
                + string.Concat(
                    Enumerable.Range(0, 9).Select(id => $"x{id},2017-02-0{id + 1},,rare,F,7\n")
                )
        );
        workspace.Run();

        foreach (var kind in Enum.GetValues<QueryKind>())
        {
            var answer = Ask(workspace, new Query { By = ["product"], Kind = kind });
            Assert.Equal(["a", "b"], answer.Rows.Select(row => row.Labels[0]).Distinct());
            Assert.Contains(answer.Warnings, warning => warning.Code == "small_groups_withheld");
        }

        Assert.All(workspace.Rows<ExperienceCellRow>(), fact =>
            Assert.Equal("baseline", fact.RiskGroup)
        );
    }

    [Theory]
    [InlineData("--by colour", "The names are: age, score, policy_year")]
    [InlineData("--where score=Lo", "Its levels are")]
    [InlineData("--where age", "is not understood")]
    [InlineData("--where calendar_month<soon", "'soon'")]
    [InlineData("--by age:50,30", "ascending order")]
    [InlineData("--by age --by age", "twice")]
    [InlineData("--measure amount", "no amounts")]
    [InlineData("--show survival --by policy_year", "takes no policy_year")]
    [InlineData("--out answer.txt", "must end in")]
    [Trait("Category", "Slow")]
    public void What_cannot_be_answered_is_refused_in_words(string options, string message)
    {
        using var workspace = Workspace.Demo();

        workspace.Lapse(["query", .. options.Split(' ')]).Failed(ExitCode.Usage, message);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void An_answer_that_is_too_large_is_refused()
    {
        using var workspace = new Workspace();
        workspace.Load(workspace.Simulate("book.csv", new Simulation { Policies = 20_000 }));

        Refusal.Of(
            () =>
                Ask(
                    workspace,
                    new Query { By = ["entry_month", "calendar_month", "attained_age", "score"] }
                ),
            ExitCode.Usage,
            "too large to use"
        );
    }

    [Theory]
    [InlineData("answer.csv")]
    [InlineData("answer.xlsx")]
    [InlineData("answer.parquet")]
    [Trait("Category", "Slow")]
    public void An_answer_is_written_beside_a_writer_and_without_a_run(string file)
    {
        using var workspace = Workspace.Demo();
        using var writer = workspace.Pipeline.Lock("a load", default);

        workspace
            .Lapse("query", "--by", "age:0,40", "--by", "policy_year", "--out", file)
            .Succeeded();

        Assert.Equal(
            [
                "age",
                "policy_year",
                "exposure",
                "lapses",
                "lapse_rate",
                "lapse_rate_lower",
                "lapse_rate_upper",
                "credibility",
            ],
            TableFile.Find(workspace[file], new(), _ => 1).Header[..8]
        );
        Assert.False(File.Exists(workspace["data/results.db"]));
    }

    private static Answer Ask(Workspace workspace, Query query)
    {
        using var source = workspace.Pipeline.OpenForQueries(query.CutOff, default);
        return new Answer(query, source, default);
    }

    // Each day is its share of its period, and the day of a lapse takes the rest of that period with it.
    private static Dictionary<string, (double Exposure, double Lapses)> Recount(
        DayByDayBook book,
        Query query
    )
    {
        bool Uses(string name) =>
            query
                .By.Concat(query.Where)
                .Any(text => text.StartsWith(name, StringComparison.Ordinal));

        var byCalendar = Uses("calendar") && !Uses("policy") && !Uses("attained");
        var months = byCalendar
            ? Uses("calendar_month")
                ? 1
                : Uses("calendar_quarter")
                    ? 3
                    : 12
            : Uses("policy_month")
                ? 1
                : 12;
        var sums = new Dictionary<string, (double Exposure, double Lapses)>();
        foreach (var day in book.Days)
        {
            if (
                !(day.IsInCompleteYear || query.HasPartYears || Uses("calendar"))
                || !query.Where.All(condition => Conditions[condition](day.Values))
            )
                continue;

            var (origin, month) = byCalendar
                ? (new DateOnly(day.Day.Year, 1, 1), day.Day.Month - 1)
                : (day.Start, day.Month);
            var (opens, closes) = (
                origin.AddMonths(month / months * months).DayNumber,
                origin.AddMonths(month / months * months + months).DayNumber
            );
            var years =
                (day.IsLapse ? closes - day.Day.DayNumber : 1.0) / (closes - opens) * months / 12;
            var weight = query.Measure == Measure.Amount ? day.Amount : 1;
            var group = string.Join('|', query.By.Select(name => day.Values[name]));
            var sum = sums.GetValueOrDefault(group);
            sums[group] = (sum.Exposure + weight * years, sum.Lapses + (day.IsLapse ? weight : 0));
        }

        return sums;
    }
}
