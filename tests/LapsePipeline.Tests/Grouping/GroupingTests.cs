using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Grouping;

public class GroupingTests
{
    [Theory]
    [InlineData("PolicyMonths", "2022-01-31", "2022-02-27", 0)]
    [InlineData("PolicyMonths", "2022-01-31", "2022-02-28", 1)]
    [InlineData("PolicyMonths", "2022-01-31", "2022-03-30", 1)]
    [InlineData("PolicyMonths", "2022-01-31", "2022-04-30", 3)]
    [InlineData("PolicyMonths", "2020-02-29", "2021-02-28", 12)]
    [InlineData("PolicyMonths", "2020-02-29", "2024-02-28", 47)]
    [InlineData("PolicyMonths", "2020-05-10", "2020-05-10", 0)]
    [InlineData("PolicyMonths", "2020-05-10", "2021-05-10", 12)]
    [InlineData("AnniversaryEndsMonth", "2020-05-10", "2021-05-10", 11)]
    [InlineData("AnniversaryEndsMonth", "2020-05-10", "2021-05-11", 12)]
    [InlineData("AnniversaryEndsMonth", "2020-05-10", "2020-05-10", 0)]
    [InlineData("AnniversaryEndsMonth", "2020-02-29", "2021-03-01", 12)]
    [InlineData("CalendarMonths", "2020-05-31", "2020-06-01", 1)]
    public void A_lapse_falls_in_the_month_that_the_rule_gives(
        string rule,
        string inception,
        string lapse,
        int month
    )
    {
        using var workspace = new Workspace(
            $$"""{ "Study": { "DurationRule": "{{rule}}", "IntervalMonths": 1, "Factors": [] } }"""
        );
        workspace.LoadText($"{Workspace.Header}P1,{inception},{lapse},30,Low\n");
        workspace.Run("2025-12-31");
        Assert.Equal(
            month,
            workspace.One<int>("SELECT from_month FROM latest_grouped_counts WHERE lapses = 1")
        );
    }

    [Fact]
    public void The_four_policies_of_the_manual_give_its_table()
    {
        var manual = File.ReadAllText(Repository.File("docs/methods/life-tables.md"));
        using var workspace = new Workspace("""{ "Study": { "Boundaries": [12, 24, 36] } }""");
        workspace.LoadText(manual.Split("```csv book.csv\n")[1].Split("```")[0]);
        workspace.Run("2023-12-31");

        var table = workspace
            .Rows<LifeRow>()
            .Select(row =>
                $"| {row.FromMonth} to {row.ToMonth} | {row.AtRisk} | {row.Lapses} | {row.OtherExits} |"
            )
            .ToList();
        Assert.Equal(["| 0 to 12 | 3 | 0 | 1 |", "| 12 to 24 | 1 | 1 | 0 |"], table);
        Assert.All(table, row => Assert.Contains(row, manual));
        Assert.Equal(
            [new("analysed", 3), new PolicyCountRow("no_complete_interval", 1)],
            workspace.Rows<PolicyCountRow>()
        );
    }

    [Theory]
    [InlineData("PolicyMonths", "2020-12-31", 1)]
    [InlineData("PolicyMonths", "2020-12-30", 0)]
    [InlineData("AnniversaryEndsMonth", "2020-12-31", 0)]
    [InlineData("AnniversaryEndsMonth", "2021-01-01", 1)]
    public void A_lapse_in_an_interval_that_the_cut_off_cuts_short_is_not_counted(
        string rule,
        string cutOff,
        int lapses
    )
    {
        using var workspace = new Workspace(
            $$"""{ "Study": { "DurationRule": "{{rule}}", "Boundaries": [6, 12] } }"""
        );
        workspace.LoadText($"{Workspace.Header}P1,2020-01-01,2020-08-01,30,Low\n");
        workspace.Run(cutOff);
        Assert.Equal(lapses, workspace.One<int>("SELECT sum(lapses) FROM latest_grouped_counts"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Random_books_in_any_order_equal_a_plain_reading_of_the_rules_and_every_policy_is_accounted_for()
    {
        var random = new Random(21);
        int[] boundaries = [0, 1, 3, 12, 13, 24, 36];
        for (var trial = 0; trial < 18; trial++)
        {
            var rule = RandomBook.Rules[trial % 3];
            var cutOff = RandomBook.AwkwardDate(random, 2023, 2024);
            var start =
                trial % 2 == 0
                    ? RandomBook.AwkwardDate(random, 2020, 2021)
                    : new DateOnly(1950, 1, 1);
            var policies = RandomBook.Policies(random, 600).OrderBy(_ => random.Next()).ToList();
            using var workspace = new Workspace(
                $$"""
                { "Study": { "DurationRule": "{{rule}}", "Boundaries": [1, 3, 12, 13, 24, 36], "ObservationStart": "{{start:yyyy-MM-dd}}", "SegmentBy": ["product"], "Factors": [] } }
                """
            );
            workspace.LoadText(RandomBook.Csv(policies));
            workspace.Run($"{cutOff:yyyy-MM-dd}");

            var atRisk = policies
                .SelectMany(policy =>
                    Intervals(policy, rule, cutOff, start, boundaries)
                        .Select(interval => (policy, interval.From, interval.Exits))
                )
                .ToList();
            var expected = atRisk
                .SelectMany(row =>
                    new[] { "all", $"product={row.policy.Product}" }.Select(segment =>
                        (segment, row)
                    )
                )
                .GroupBy(
                    pair =>
                        (
                            pair.segment,
                            Month: $"{pair.row.policy.Inception:yyyy-MM}-01",
                            pair.row.From
                        ),
                    pair => pair.row
                )
                .Select(cell =>
                    (
                        cell.Key,
                        cell.Count(),
                        cell.Count(row => row.Exits && row.policy.Status == "Lapsed"),
                        cell.Count(row => row.Exits && row.policy.Status == "Death")
                    )
                );
            Assert.Equal(
                expected.Select(cell => cell.ToString()).Order(),
                workspace
                    .Rows<GroupedCountRow>()
                    .Select(row =>
                        (
                            (row.Segment, row.EntryMonth, row.FromMonth),
                            row.AtRisk,
                            row.Lapses,
                            row.OtherExits
                        ).ToString()
                    )
                    .Order()
            );

            var outcomes = workspace
                .Rows<PolicyCountRow>()
                .ToDictionary(row => row.Outcome, row => row.Policies);
            Assert.Equal(600, outcomes.Values.Sum());
            Assert.Equal(atRisk.DistinctBy(row => row.policy).Count(), outcomes["analysed"]);
        }
    }

    [Fact]
    public void An_old_cut_off_ignores_everything_that_came_later()
    {
        var policies = RandomBook.Policies(new Random(22), 2000);
        var cutOff = new DateOnly(2022, 6, 30);
        using Workspace today = new(),
            then = new();
        today.LoadText(RandomBook.Csv(policies));
        then.LoadText(
            RandomBook.Csv(
                policies
                    .Where(p => p.Inception <= cutOff)
                    .Select(p => p.Exit > cutOff ? p with { Exit = null, Status = "Active" } : p)
            )
        );
        today.Run("2022-06-30");
        then.Run("2022-06-30");

        Assert.Equal(then.Rows<CoefficientRow>(), today.Rows<CoefficientRow>());
        Assert.Equal(then.Rows<ForecastRow>(), today.Rows<ForecastRow>());
        Assert.Equal(then.Rows<ExperienceRow>(), today.Rows<ExperienceRow>());
    }

    [Fact]
    public void Counted_rows_equal_repeated_rows()
    {
        var policies = RandomBook.Policies(new Random(23), 300);
        using Workspace counted = new(),
            repeated = new();
        counted.LoadText(
            "policy_id,inception_date,lapse_date,age,count\n"
                + string.Concat(
                    policies.Select(
                        (p, i) => $"{p.Id},{p.Inception:O},{p.Exit:O},{p.Age},{i % 4}\n"
                    )
                )
        );
        repeated.LoadText(
            "policy_id,inception_date,lapse_date,age\n"
                + string.Concat(
                    policies.SelectMany(
                        (p, i) =>
                            Enumerable
                                .Range(0, i % 4)
                                .Select(copy =>
                                    $"{p.Id}-{copy},{p.Inception:O},{p.Exit:O},{p.Age}\n"
                                )
                    )
                )
        );
        counted.Run("2024-12-31");
        repeated.Run("2024-12-31");

        Assert.Equal(repeated.Rows<PolicyCountRow>(), counted.Rows<PolicyCountRow>());
        Assert.Equal(repeated.Rows<ModelRow>(), counted.Rows<ModelRow>());
    }

    [Fact]
    public void A_segment_has_the_same_results_as_its_policies_alone()
    {
        var policies = RandomBook.Policies(new Random(24), 1500);
        using Workspace whole = new("""{ "Study": { "SegmentBy": ["product"] } }"""),
            part = new();
        whole.LoadText(RandomBook.Csv(policies));
        part.LoadText(RandomBook.Csv(policies.Where(policy => policy.Product == "b")));
        whole.Run("2024-12-31");
        part.Run("2024-12-31");
        Assert.Equal(
            part.Rows<LifetimeRow>(),
            whole
                .Rows<LifetimeRow>()
                .Where(row => row.Key.Segment == "product=b")
                .Select(row => row with { Key = row.Key with { Segment = "all" } })
        );
    }

    [Theory]
    [InlineData("LeaveOut", 3, 1)]
    [InlineData("OwnLevel", 6, 0)]
    public void A_missing_level_leaves_a_policy_out_only_of_the_models_that_use_it(
        string rule,
        int inAgeModel,
        int warnings
    )
    {
        using var workspace = new Workspace(
            $$"""{ "Study": { "Boundaries": [12, 24], "Distributions": ["exponential"], "Factors": [{ "Name": "age", "Bands": [18], "Missing": "{{rule}}" }] } }"""
        );
        string[] ages = ["30", "40", "18", "", "17", "NA"];
        workspace.LoadText(
            Workspace.Header
                + string.Concat(
                    ages.Select(
                        (age, i) =>
                            $"P{i},2020-01-01,{(i % 3 == 0 ? "2021-06-01" : "")},{age},Low\n"
                    )
                )
        );
        workspace.Run("2021-12-31");

        Assert.Equal([6, inAgeModel], workspace.Query<int>("SELECT policies FROM latest_models"));
        Assert.Equal(
            warnings,
            workspace
                .Rows<WarningRow>()
                .Count(row =>
                    row.Code == "missing_level"
                    && row.Message.StartsWith("3 of 6", StringComparison.Ordinal)
                )
        );
        Assert.Equal(
            3,
            workspace.One<int>(
                "SELECT at_risk FROM latest_grouped_counts WHERE risk_group = 'age=(missing)' AND from_month = 0"
            )
        );
    }

    [Fact]
    public void Levels_match_in_any_case_and_sort_as_people_expect()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Factors": [{ "Name": "score" }, { "Name": "age" }] } }"""
        );
        workspace.LoadText(
            $"{Workspace.Header}1,2020-01-01,,10,high\n2,2020-01-01,,9, LOW\n3,2020-01-01,,9.0,Low\n4,2020-01-01,,10,Medium\n"
        );
        workspace.Run("2021-12-31");
        Assert.Equal(
            ["9", "10", "Low", "Medium", "high"],
            workspace.Query<string>(
                "SELECT DISTINCT level FROM latest_risk_groups ORDER BY factor, level_order"
            )
        );
    }

    [Fact]
    public void Text_that_looks_the_same_is_one_level_and_near_twins_are_warned_of()
    {
        using var workspace = new Workspace();
        string[] scores =
        [
            "Élevé",
            "E\u0301leve\u0301",
            "Low",
            "Ｌｏｗ",
            "Low\0",
            "Low.",
            "A",
            "A-",
        ];
        workspace.LoadText(
            Workspace.Header
                + string.Concat(scores.Select((score, i) => $"{i},2020-01-01,,３０,{score}\n"))
        );
        workspace.Run("2020-01-31");
        Assert.Equal(
            ["Low", "A", "A-", "Low.", "Élevé"],
            workspace.Query<string>(
                "SELECT DISTINCT level FROM latest_risk_groups WHERE factor = 'score' ORDER BY level_order"
            )
        );
        Assert.Contains(
            "'Low' and 'Low.'",
            workspace.Rows<WarningRow>().Single(row => row.Code == "similar_levels").Message
        );
        Assert.DoesNotContain(workspace.Rows<RiskGroupRow>(), row => row.Level == "(missing)");
    }

    [Fact]
    public void A_numeric_score_is_cut_into_thirds_that_are_recorded_and_can_be_pinned()
    {
        using var workspace = new Workspace();
        workspace.LoadText(
            Workspace.Header
                + string.Concat(
                    Enumerable.Range(0, 300).Select(i => $"P{i},2020-01-01,,30,{400 + i}\n")
                )
        );
        var run = workspace.Run("2021-12-31").Run;

        Assert.Equal([0, 500, 600], run.Settings().Study.Factors[1].Bands);
        Assert.Contains(
            """{"Name":"score","Bands":[0,500,600],"Labels":["Low","Medium","High"]}""",
            workspace.Rows<WarningRow>().Single(row => row.Code == "score_thirds").Message
        );
        Assert.Equal(
            [100, 100, 100],
            workspace.Query<int>("SELECT at_risk FROM latest_grouped_counts WHERE from_month = 0")
        );
    }

    [Theory]
    [InlineData("2026-01-10", 0, "2025-12-31", null)]
    [InlineData("2026-01-10", 2, "2025-10-31", null)]
    [InlineData("2025-12-27", 0, "2025-12-27", null)]
    [InlineData("2025-03-04", 0, "2025-03-04", "stale_data")]
    public void The_default_cut_off_is_the_last_month_end_that_the_data_reaches(
        string latest,
        int lag,
        string cutOff,
        string warning
    )
    {
        using var workspace = new Workspace($$"""{ "Study": { "ReportingLagMonths": {{lag}} } }""");
        workspace.LoadText(
            $"{Workspace.Header}P1,2020-01-01,{latest},30,Low\nP2,2020-01-01,2026-06-30,30,Low\n"
        );
        var result = workspace.Run();
        Assert.Equal(
            (cutOff, warning),
            (result.Run.CutOff, result.Staleness.SingleOrDefault()?.Code)
        );
    }

    [Fact]
    public void An_exit_that_was_in_the_future_when_loaded_never_makes_a_stale_extract_look_fresh()
    {
        using var workspace = new Workspace();
        workspace.LoadText(
            $"{Workspace.Header}P1,2020-01-01,2026-01-10,30,Low\nP2,2020-01-01,2026-06-30,30,Low\n"
        );
        workspace.Clock.Advance(TimeSpan.FromDays(200));
        Assert.Equal("2026-01-10", workspace.Run().Run.CutOff);
        Assert.Empty(workspace.Run("2026-02-10").Staleness);
        Assert.Equal("cut_off_after_data", workspace.Run("2026-02-11").Staleness.Single().Code);
    }

    [Fact]
    public void A_column_of_ids_as_a_factor_or_segment_gets_a_clear_message()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Factors": [{ "Name": "policy_id" }] } }"""
        );
        Refusal.Of(
            () => workspace.Settings(),
            ExitCode.Usage,
            "'policy_id', which is the policy id"
        );

        workspace.Configure("""{ "Study": { "Factors": [{ "Name": "client" }] } }""");
        workspace.LoadText(
            "policy_id,inception_date,lapse_date,client\n"
                + string.Concat(Enumerable.Range(0, 5001).Select(i => $"P{i},2020-01-01,,C{i}\n"))
        );
        Refusal.Of(
            () => workspace.Run(),
            ExitCode.Usage,
            "'client' has more than 200 different values",
            "Bands"
        );
        workspace.Configure("""{ "Study": { "SegmentBy": ["client"] } }""");
        Refusal.Of(() => workspace.Run(), ExitCode.Usage, "more than 5,000");
    }

    // The rules as the manual words them, one interval at a time.
    private static IEnumerable<(int From, bool Exits)> Intervals(
        PlainPolicy policy,
        string rule,
        DateOnly cutOff,
        DateOnly observationStart,
        int[] boundaries
    )
    {
        if (policy.Inception > cutOff)
            yield break;
        var start =
            rule == "CalendarMonths"
                ? policy.Inception.AddDays(1 - policy.Inception.Day)
                : policy.Inception;
        int Months(DateOnly to) => Enumerable.Range(1, 200).Count(k => start.AddMonths(k) <= to);
        var endsMonth = rule == "AnniversaryEndsMonth";
        var horizon = Months(endsMonth ? cutOff : cutOff.AddDays(1));
        var lifetime =
            policy.Exit <= cutOff
                ? Months(policy.Exit.Value.AddDays(endsMonth ? -1 : 0))
                : int.MaxValue;
        foreach (var (from, to) in boundaries.Zip(boundaries.Skip(1)))
            if (
                lifetime >= from
                && horizon >= to
                && start.AddMonths(from).AddDays(endsMonth && from > 0 ? 1 : 0) >= observationStart
            )
                yield return (from, lifetime < to);
    }
}
