using LapsePipeline.Generation;

namespace LapsePipeline.Tests.Commands;

public class CommandLineTests
{
    [Fact]
    public void The_demo_prints_the_readmes_summary_writes_a_report_and_can_be_repeated()
    {
        using var workspace = new Workspace();
        var demo = workspace.Lapse("demo").Succeeded();
        Assert.Equal("", demo.Errors);
        Assert.Contains("The counts are real", demo.Output);
        Assert.All(ReadmeSummary(), line => Assert.Contains(line, demo.Output));

        var exampleQuery = demo.Output.Split('"')[1];
        Assert.Equal(10, workspace.Query<object>(exampleQuery, "demo/data/results.db").Count);
        Assert.True(File.Exists(workspace["demo/data/report.html"]));

        var again = workspace.Lapse("demo", "--json").Json;
        Assert.False(again.GetProperty("is_new").GetBoolean());

        workspace.Write("mine/policies.csv", "my own");
        workspace.Lapse("demo", "mine").Failed(ExitCode.Usage, "left alone");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_new_user_gets_from_a_file_to_results_and_back()
    {
        using var workspace = new Workspace();
        File.Delete(workspace["lapse.json"]);
        var simulate = workspace.Lapse(
            "simulate",
            "--policies",
            "3000",
            "--out",
            "book.csv",
            "--json"
        );
        Assert.Equal(3000, simulate.Json.GetProperty("rows").GetInt32());

        File.AppendAllText(workspace["book.csv"], "=cmd,2019-01-01,2019-02-30,30,Low\n");
        workspace.Lapse("init", "book.csv").Succeeded();
        workspace.Lapse("init", "book.csv").Failed(ExitCode.Usage, "--force");

        var run = workspace.Lapse("run", "book.csv").Succeeded();
        Assert.Contains("book.csv line 3002: lapse date '2019-02-30' is not a date", run.Output);

        workspace.Lapse("rejects", "--out", "rejects.csv").Succeeded();
        var rejects = File.ReadAllLines(workspace["rejects.csv"]);
        Assert.StartsWith("3002,'=cmd,bad_exit_date,", rejects[1]);

        var backtest = workspace.Lapse("backtest", "--cut-off", "2023-12-31", "--json").Json;
        Assert.Equal(12, backtest.GetProperty("rows")[0].GetProperty("months").GetInt32());

        var revert = workspace.Lapse("revert", "1", "--json").Json;
        Assert.Equal(3000, revert.GetProperty("removed").GetInt32());
    }

    [Theory]
    [InlineData(2, "frobnicate", "frobnicate")]
    [InlineData(2, "There is no option --forse", "run", "--forse")]
    [InlineData(2, "written like 2025-12-31", "run", "--cut-off", "31/12/2025")]
    [InlineData(2, "nowhere.json does not exist", "show", "--config", "nowhere.json")]
    [InlineData(2, "An argument is empty", "run", "--data", "")]
    [InlineData(2, "no results", "show")]
    [InlineData(3, "missing.csv does not exist", "load", "missing.csv")]
    [InlineData(2, "The laws are", "graduate", "x.csv", "--law", "gauss")]
    [Trait("Category", "Slow")]
    public void A_users_mistake_gets_its_exit_code_and_no_stack_trace(
        int code,
        string message,
        params string[] arguments
    )
    {
        using var workspace = new Workspace();
        var lapse = workspace.Lapse(arguments).Failed((ExitCode)code, message);
        Assert.Equal("", lapse.Output);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_bad_part_never_leaves_half_a_book_and_a_run_on_a_wrong_date_can_be_withdrawn()
    {
        using var workspace = new Workspace();
        workspace.LoadText(
            Workspace.Header + "A,2000-01-01,2021-01-01,30,Low\nB,2000-01-01,,30,Low\n"
        );
        workspace.Run();

        var good = workspace.Write(
            "good.csv",
            Workspace.Header + "A,2000-01-01,2001-01-01,30,Low\n"
        );
        var bad = workspace.Write("bad.csv", Workspace.Header + "B,never,,30,Low\n");
        workspace.Lapse("load", "--replace", good, bad).Failed(ExitCode.InputRefused, "untouched");
        Assert.Equal(2, workspace.Book().Count);
        workspace.Lapse("load", good, bad).Failed(ExitCode.InputRefused, "stay loaded, as load 2");

        Assert.Contains("--withdraw-later", workspace.Lapse("run").Succeeded().Output);
        workspace.Lapse("run", "--withdraw-later").Succeeded();
        Assert.Equal("2001-01-01", workspace.One<string>("SELECT cut_off || '' FROM latest_runs"));
    }

    [Fact]
    public void The_environment_overrides_the_file_and_a_mistyped_variable_is_named()
    {
        using var workspace = Workspace.Demo();
        Executable Start(string command, Dictionary<string, string> environment) =>
            new(workspace.Root, Executable.Lapse, [command], environment);

        var overrides = new Dictionary<string, string>
        {
            ["LAPSE_Study__CutOff"] = "2000-12-31",
            ["LAPSE_Study__Boundaries__0"] = "6",
        };
        Start("run", overrides).Succeeded();
        var stored = workspace.One<(string, int)>(
            "SELECT cut_off || '', (SELECT max(to_month) FROM life_table) FROM runs"
        );
        Assert.Equal(("2000-12-31", 6), stored);

        var mistyped = Start("run", new() { ["LAPSE_Study__Cutof"] = "2000-12-31" });
        mistyped.Failed(ExitCode.Usage, "Study.Cutof is not a setting");

        var impossible = Start("serve", new() { ["LAPSE_Worker__Schedule"] = "0 0 31 4 *" });
        impossible.Failed(ExitCode.Usage, "can never fire");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Predict_gives_the_closed_form_for_one_policy_and_the_same_for_each_row_of_a_file()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();

        // R's coefficients for age + score under the Weibull.
        const double LnLambda = -7.70983298;
        const double Young = 0.212708791;
        const double LowScore = 0.897721042;
        const double Alpha = 1.93829245;
        double Hazard(double month) =>
            Math.Exp(LnLambda + Young + LowScore) * Math.Pow(month, Alpha);

        string[] policy = ["age=30", "score=low", "--duration", "10.5"];
        var one = workspace.Lapse(["predict", .. policy, "--months", "6", "--json"]).Json;
        var probability = one.GetProperty("lapse_probability").GetDouble();
        var remainingMedian = one.GetProperty("remaining_median").GetDouble();
        Near.Relative(1 - Math.Exp(Hazard(10.5) - Hazard(16.5)), probability, 1e-6);
        Near.Relative(Math.Log(2), Hazard(10.5 + remainingMedian) - Hazard(10.5), 1e-6);
        Near.Relative(Math.Exp(Young + LowScore), one.GetProperty("risk_score").GetDouble(), 1e-6);
        workspace.Lapse("predict", "age=30", "score=Top").Failed(ExitCode.Usage, "has no group");

        workspace.Write(
            "score.csv",
            Workspace.Header
                + "A,2000-06-20,,30,Low\n"
                + "B,2000-06-20,2000-09-01,30,Low\n"
                + "C,2000-06-20,,30,\n"
                + "D,never,,30,Low\n"
        );
        var scoring = workspace.Lapse("predict", "score.csv", "--months", "6").Succeeded();
        var scores = Repository.ReadCsv(workspace.Write("scores.csv", scoring.Output));
        Near.Relative(probability, double.Parse(scores[0]["lapse_probability"]), 1e-12);
        Assert.Equal(
            [true, false, true, false],
            scores.Select(row => row["lapse_probability"] != "")
        );
        Assert.Equal([true, false, false, false], scores.Select(row => row["note"] == ""));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Graduate_takes_a_table_or_a_bare_sample_and_needs_no_database()
    {
        using var workspace = new Workspace();
        workspace.Write("sample.txt", "22000\n25000\n30000\n33000\n35000\n52000\n63000\n104000\n");
        var weibull = workspace.Lapse("graduate", "sample.txt", "--law", "weibull3", "--json");
        Near.Printed("20600.4", Parameter(weibull, 0));

        // An exact logit line with slope 0.1, written with decimal commas.
        static string Row(int age) =>
            $"{age};1000,0;{1000 / (1 + Math.Exp(9 - 0.1 * age))}\n".Replace('.', ',');
        var rows = Enumerable.Range(60, 10).Select(Row);
        workspace.Write("table.csv", "Age;Exposed;Deaths\n" + string.Concat(rows));

        var logit = workspace.Lapse(
            "graduate",
            "table.csv",
            "--law",
            "logit",
            "--out",
            "rates.csv",
            "--json"
        );
        Near.Absolute(0.1, Parameter(logit, 1), 1e-8);
        Assert.Equal(10, Repository.ReadCsv(workspace["rates.csv"]).Count);
        Assert.False(Directory.Exists(workspace["data"]));
    }

    [Fact]
    public void A_seed_gives_the_same_book_in_either_order()
    {
        using var workspace = new Workspace();
        string[] Lines(string name, Simulation truth) =>
            File.ReadAllLines(workspace.Simulate(name, truth));

        var sorted = Lines("a.csv", new Simulation { Policies = 1001 });
        var shuffled = Lines("b.csv", new Simulation { Policies = 1001, Shuffle = true });
        var otherSeed = Lines("c.csv", new Simulation { Policies = 1001, Seed = 2 });
        Assert.NotEqual(sorted, shuffled);
        Assert.Equal(sorted.Order(), shuffled.Order());
        Assert.NotEqual(sorted, otherSeed);
    }

    // The README's first block of text, where "..." stands for lines left out.
    private static IEnumerable<string> ReadmeSummary()
    {
        var readme = File.ReadAllText(Repository.File("README.md"));
        var block = readme.Split("```text\n")[1].Split("```")[0];
        return block.Split('\n').Where(line => line.Trim() != "...");
    }

    private static double Parameter(Executable graduate, int index) =>
        graduate.Json.GetProperty("parameters")[index].GetProperty("estimate").GetDouble();
}
