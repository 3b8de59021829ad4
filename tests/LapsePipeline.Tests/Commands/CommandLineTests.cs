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
        Assert.All(File.ReadAllText(Repository.File("README.md")).Split("```text\n")[1].Split("```")[0].Split('\n').Where(line => line.Trim() != "..."), line => Assert.Contains(line, demo.Output));
        Assert.Equal(10, workspace.Query<object>(demo.Output.Split('"')[1], "demo/data/results.db").Count);
        Assert.True(File.Exists(workspace["demo/data/report.html"]));
        Assert.False(workspace.Lapse("demo", "--json").Json.GetProperty("is_new").GetBoolean());

        workspace.Write("mine/policies.csv", "my own");
        workspace.Lapse("demo", "mine").Failed(ExitCode.Usage, "left alone");
    }

    [Fact]
    public void A_new_user_gets_from_a_file_to_results_and_back()
    {
        using var workspace = new Workspace();
        File.Delete(workspace["lapse.json"]);
        Assert.Equal(3000, workspace.Lapse("simulate", "--policies", "3000", "--out", "book.csv", "--json").Json.GetProperty("rows").GetInt32());
        File.AppendAllText(workspace["book.csv"], "=cmd,2019-01-01,2019-02-30,30,Low\n");
        workspace.Lapse("init", "book.csv").Succeeded();
        workspace.Lapse("init", "book.csv").Failed(ExitCode.Usage, "--force");

        Assert.Contains("book.csv line 3002: lapse date '2019-02-30' is not a date", workspace.Lapse("run", "book.csv").Succeeded().Output);
        workspace.Lapse("rejects", "--out", "rejects.csv").Succeeded();
        Assert.StartsWith("3002,'=cmd,bad_exit_date,", File.ReadAllLines(workspace["rejects.csv"])[1]);
        Assert.Equal(12, workspace.Lapse("backtest", "--cut-off", "2023-12-31", "--json").Json.GetProperty("rows")[0].GetProperty("months").GetInt32());
        Assert.Equal(3000, workspace.Lapse("revert", "1", "--json").Json.GetProperty("removed").GetInt32());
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
    public void A_users_mistake_gets_its_exit_code_and_no_stack_trace(int code, string message, params string[] arguments)
    {
        using var workspace = new Workspace();
        Assert.Equal("", workspace.Lapse(arguments).Failed((ExitCode)code, message).Output);
    }

    [Fact]
    public void A_bad_part_never_leaves_half_a_replaced_book_and_a_run_on_a_mistyped_date_can_be_withdrawn()
    {
        using var workspace = new Workspace();
        workspace.LoadText(Workspace.Header + "A,2000-01-01,2021-01-01,30,Low\nB,2000-01-01,,30,Low\n");
        workspace.Run();
        var (good, bad) = (workspace.Write("good.csv", Workspace.Header + "A,2000-01-01,2001-01-01,30,Low\n"), workspace.Write("bad.csv", Workspace.Header + "B,never,,30,Low\n"));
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
        new Executable(workspace.Root, Executable.Lapse, ["run"], new() { ["LAPSE_Study__CutOff"] = "2000-12-31", ["LAPSE_Study__Boundaries__0"] = "6" }).Succeeded();
        Assert.Equal(("2000-12-31", 6), workspace.One<(string, int)>("SELECT cut_off || '', (SELECT max(to_month) FROM life_table) FROM runs"));
        new Executable(workspace.Root, Executable.Lapse, ["run"], new() { ["LAPSE_Study__Cutof"] = "2000-12-31" }).Failed(ExitCode.Usage, "Study.Cutof is not a setting");
        new Executable(workspace.Root, Executable.Lapse, ["serve"], new() { ["LAPSE_Worker__Schedule"] = "0 0 31 4 *" }).Failed(ExitCode.Usage, "can never fire");
    }

    [Fact]
    public void Predict_gives_the_closed_form_for_one_policy_and_the_same_for_each_row_of_a_file()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();

        // R's coefficients for age + score under the Weibull.
        double Hazard(double month) => Math.Exp(-7.70983298 + 0.212708791 + 0.897721042) * Math.Pow(month, 1.93829245);
        var one = workspace.Lapse("predict", "age=30", "score=low", "--duration", "10.5", "--months", "6", "--json").Json;
        Near.Relative(1 - Math.Exp(Hazard(10.5) - Hazard(16.5)), one.GetProperty("lapse_probability").GetDouble(), 1e-6);
        Near.Relative(Math.Log(2), Hazard(10.5 + one.GetProperty("remaining_median").GetDouble()) - Hazard(10.5), 1e-6);
        Near.Relative(Math.Exp(0.212708791 + 0.897721042), one.GetProperty("risk_score").GetDouble(), 1e-6);
        workspace.Lapse("predict", "age=30", "score=Top").Failed(ExitCode.Usage, "has no group");

        workspace.Write("score.csv", Workspace.Header + "A,2000-06-20,,30,Low\nB,2000-06-20,2000-09-01,30,Low\nC,2000-06-20,,30,\nD,never,,30,Low\n");
        workspace.Write("scores.csv", workspace.Lapse("predict", "score.csv", "--months", "6").Succeeded().Output);
        var scores = Repository.ReadCsv(workspace["scores.csv"]);
        Near.Relative(one.GetProperty("lapse_probability").GetDouble(), double.Parse(scores[0]["lapse_probability"]), 1e-12);
        Assert.Equal([(true, true), (false, false), (true, false), (false, false)], scores.Select(row => (row["lapse_probability"] != "", row["note"] == "")));
    }

    [Fact]
    public void Graduate_takes_a_table_or_a_bare_sample_and_needs_no_database()
    {
        using var workspace = new Workspace();
        workspace.Write("sample.txt", "22000\n25000\n30000\n33000\n35000\n52000\n63000\n104000\n");
        Near.Printed("20600.4", workspace.Lapse("graduate", "sample.txt", "--law", "weibull3", "--json").Json.GetProperty("parameters")[0].GetProperty("estimate").GetDouble());

        workspace.Write("table.csv", "Age;Exposed;Deaths\n" + string.Concat(Enumerable.Range(60, 10).Select(age => $"{age};1000,0;{1000 / (1 + Math.Exp(9 - 0.1 * age))}\n".Replace('.', ','))));
        var logit = workspace.Lapse("graduate", "table.csv", "--law", "logit", "--out", "rates.csv", "--json").Json;
        Near.Absolute(0.1, logit.GetProperty("parameters")[1].GetProperty("estimate").GetDouble(), 1e-8);
        Assert.Equal(10, Repository.ReadCsv(workspace["rates.csv"]).Count);
        Assert.False(Directory.Exists(workspace["data"]));
    }

    [Fact]
    public void A_seed_gives_the_same_book_in_either_order()
    {
        using var workspace = new Workspace();
        var (sorted, shuffled) = (File.ReadAllLines(workspace.Simulate("a.csv", new() { Policies = 1001 })), File.ReadAllLines(workspace.Simulate("b.csv", new() { Policies = 1001, Shuffle = true })));
        Assert.NotEqual(sorted, shuffled);
        Assert.Equal(sorted.Order(), shuffled.Order());
        Assert.NotEqual(sorted, File.ReadAllLines(workspace.Simulate("c.csv", new Simulation { Policies = 1001, Seed = 2 })));
    }
}
