using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Tests.Cycle;

/// <summary>The guard against files that rewrite the settled past.</summary>
public class RewriteTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("system-b", "ids_reused", "--id-prefix")]
    [InlineData("lapses-as-deaths", "past_rewritten", "lapses up to")]
    [InlineData("deaths-as-lapses", "past_rewritten", "deaths and other exits")]
    [InlineData("exit-is-extract-date", "dates_shifted", "to another day")]
    [InlineData("all-lapsed", "exits_on_one_day", "of the 314 policies in force")]
    [InlineData("age-zero", "factor_recoded", "'age'")]
    [InlineData("amount-blank", "amounts_rescaled", "missing")]
    public void A_file_that_rewrites_the_past_is_refused_until_it_is_accepted(
        string file,
        string code,
        string evidence
    )
    {
        using var workspace = AfterOctober();
        var before = workspace.Book();

        var refusal = Refusal.Of(
            () => workspace.Load(Month(file)),
            ExitCode.InputRefused,
            evidence
        );

        Assert.Equal([code], refusal.RefusedAs);
        Assert.Equal(before, workspace.Book());
        Assert.Equal([code], workspace.Load(Month(file), new() { Accept = [code] }).Accepted);
    }

    [Theory]
    [InlineData("paid-up", 15)]
    [InlineData("orphans", 15)]
    [InlineData("nov", 3)]
    public void A_small_true_change_loads_without_a_warning(string file, int changed)
    {
        using var workspace = AfterOctober();

        var load = workspace.Load(Month(file));

        Assert.Equal(changed, load.Changed);
        Assert.Empty(load.Warnings);
    }

    [Fact]
    public void A_prefix_keeps_both_systems_policies()
    {
        using var workspace = AfterOctober();
        var before = workspace.Book();

        workspace.Lapse("load", Month("system-b"), "--id-prefix", "B-").Succeeded();

        var book = workspace
            .Book()
            .ToLookup(policy => policy.StartsWith("B-", StringComparison.Ordinal));
        Assert.Equal(before, book[false]);
        Assert.Equal(120, book[true].Count());
    }

    [Fact]
    public void Policies_that_one_list_omitted_may_come_back_in_the_next()
    {
        var folder = Repository.File("tests/LapsePipeline.Tests/Fixtures/lists");
        using var workspace = new Workspace(File.ReadAllText(Path.Combine(folder, "lapse.json")));

        foreach (var list in Directory.GetFiles(folder, "*.csv").Order(StringComparer.Ordinal))
            workspace.Load(list);

        Assert.Equal(551, workspace.Book().Count(policy => policy.Contains("InForce")));
    }

    [Fact]
    public void Exits_that_lists_dated_may_be_given_their_true_days_and_kinds()
    {
        using var workspace = new Workspace("""{ "Input": { "OmittedMeans": "Lapsed" } }""");
        string Rows(string header, int from, int to, string rest = "") =>
            CycleCase.Text([
                header,
                .. Enumerable.Range(from, to - from).Select(id => $"{id},2020-01-01{rest}"),
            ]);
        void LoadList(int from, int month) =>
            workspace.LoadText(
                Rows("policy_id,inception_date", from, 200),
                new() { AsAt = new DateOnly(2025, month, 1) }
            );
        LoadList(from: 0, month: 1);
        LoadList(from: 30, month: 2);
        LoadList(from: 31, month: 9);

        var exits = Rows("policy_id,inception_date,exit_date,status", 0, 30, ",2025-01-09,Death");
        var load = workspace.LoadText(exits, new() { Omitted = Settings.OmittedMeaning.InForce });

        Assert.Equal(30, load.Changes.ExitsReclassified);
    }

    [Fact]
    public void What_a_books_loads_usually_rewrite_needs_accepting_only_twice()
    {
        using var workspace = AfterOctober();
        var accepted = new LoadOptions { Accept = ["factor_recoded"] };
        string Rescored(int month, int oneIn = 5) =>
            CycleCase.Text(
                File.ReadLines(Month("nov"))
                    .Select(
                        (line, row) =>
                            row % oneIn == 1
                                ? line.Replace("Agent", $"A{month}")
                                    .Replace("Broker", $"B{month}")
                                    .Replace("Direct", $"D{month}")
                                : line
                    )
            );

        workspace.LoadText(Rescored(1), accepted);
        Refusal.Of(() => workspace.LoadText(Rescored(2)), ExitCode.InputRefused, "factor_recoded");
        workspace.LoadText(Rescored(2), accepted);

        Assert.Equal(LoadStatus.Loaded, workspace.LoadText(Rescored(3)).Status);
        Refusal.Of(
            () => workspace.LoadText(Rescored(4, oneIn: 2)),
            ExitCode.InputRefused,
            "factor_recoded"
        );
    }

    [Fact]
    public void False_lapses_of_the_last_months_are_refused_too()
    {
        using var workspace = AfterOctober();
        var falsified = File.ReadLines(Month("nov"))
            .Select(
                (line, row) =>
                    row % 5 == 1 && !line.Contains(",2026-")
                        ? line.Replace(",,Active", ",2026-09-15,Lapsed")
                        : line
            );

        Refusal.Of(
            () => workspace.LoadText(CycleCase.Text(falsified)),
            ExitCode.InputRefused,
            "past_rewritten",
            "already left"
        );
    }

    [Fact]
    public void A_years_news_may_come_in_parts()
    {
        using var workspace = new Workspace();
        string Rows(int from, int to, Func<int, string> exit) =>
            Workspace.Header
            + string.Concat(
                Enumerable
                    .Range(from, to - from)
                    .Select(id => $"{id},2020-01-01,{exit(id)},30,Low\n")
            );
        string ExitIn2025(int id) => id % 3 == 0 ? $"2025-{1 + id / 3 % 12:00}-10" : "";
        workspace.LoadText(Rows(0, 300, id => id < 12 ? $"2024-{1 + id:00}-20" : ""));

        workspace.LoadText(Rows(12, 150, ExitIn2025));

        Assert.Equal(50, workspace.LoadText(Rows(150, 300, ExitIn2025)).Changes.NewLapses);
    }

    [Fact]
    public void Numbers_that_are_codes_may_not_drift()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Factors": [{ "Name": "channel" }] } }"""
        );
        string Coded(int first) =>
            File.ReadAllText(Month("oct"))
                .Replace("Agent", $"{first}")
                .Replace("Broker", $"{first + 1}")
                .Replace("Direct", $"{first + 2}");
        workspace.Clock.SetUtcNow(new DateTimeOffset(2026, 12, 15, 0, 0, 0, TimeSpan.Zero));
        workspace.LoadText(Coded(101));

        Refusal.Of(() => workspace.LoadText(Coded(102)), ExitCode.InputRefused, "factor_recoded");
    }

    [Fact]
    public void A_reference_tables_levels_match_in_any_case()
    {
        var table = System.Text.Json.JsonSerializer.Serialize(Month("reference-letter-case"));
        using var workspace = AfterOctober($"\"ReferenceTable\": {table},");

        workspace.Run();

        var agents = workspace.Rows<AssumptionRow>().Where(row => row.RiskGroup == "channel=Agent");
        Assert.Equal(
            [0.125, 0.105, 0.085],
            agents.Take(3).Select(row => row.ReferenceRate.Value),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Nine_in_ten_generated_rewrites_are_stopped()
    {
        using var workspace = AfterOctober();
        var november = File.ReadAllLines(Month("nov"));
        var passed = new List<string>();

        for (var seed = 0; seed < 100; seed++)
        {
            var accident = Accident.Draw(november, seed);
            var error = Record.Exception(() =>
                workspace.LoadText(accident.Text, new(IsDryRun: true))
            );
            if (error is null)
                passed.Add(accident.Name);
            else
                Assert.NotEmpty(Assert.IsType<LapseException>(error).RefusedAs);
        }

        output.WriteLine($"{passed.Count} got through: {string.Join("; ", passed)}");
        Assert.InRange(passed.Count, 0, 10);
    }

    private static string Month(string name) =>
        Repository.File($"tests/LapsePipeline.Tests/Fixtures/months/{name}.csv");

    private static Workspace AfterOctober(string moreStudy = "")
    {
        var settings = File.ReadAllText(
            Repository.File("tests/LapsePipeline.Tests/Fixtures/months/lapse.json")
        );
        var workspace = new Workspace(settings.Replace("\"Study\": {", "\"Study\": {" + moreStudy));
        workspace.Clock.SetUtcNow(new DateTimeOffset(2026, 12, 15, 0, 0, 0, TimeSpan.Zero));
        workspace.Load(Month("oct"));
        return workspace;
    }
}
