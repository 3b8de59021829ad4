using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Exports;

namespace LapsePipeline.Tests.Store;

/// <summary>
/// This version at work on the first release's databases, whose results have format 1. The expected
/// figures are those that the release prints.
/// </summary>
public sealed class UpgradeTests : IDisposable
{
    private const string Results = "data/results.db";
    private const string Policies = "data/policies.db";

    private readonly Workspace _workspace = Workspace.Unzipped("release-1.0.0.zip");

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Migrating_keeps_every_stored_value_in_its_column()
    {
        var tables = _workspace.Query<string>(
            "SELECT name FROM sqlite_schema WHERE type = 'table'"
        );
        var queries = tables.ConvertAll(QueryOfEveryValue);
        var before = queries.ConvertAll(query => _workspace.Query<string>(query));

        _workspace.Lapse("show").Succeeded();

        Assert.Equal(10, _workspace.One<int>("PRAGMA user_version"));
        Assert.Equal(before, queries.ConvertAll(query => _workspace.Query<string>(query)));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_released_run_is_shown_reported_predicted_from_and_exported() =>
        AssertReadsWhole(_workspace.Lapse);

    [Theory]
    [InlineData(Results)]
    [InlineData("data")]
    [Trait("Category", "Slow")]
    public void Released_results_are_read_where_they_cannot_be_written(string place)
    {
        var before = File.ReadAllBytes(_workspace[Results]);
        using var protection = new WriteProtection(_workspace, place);

        AssertReadsWhole(protection.Lapse);

        Assert.Equal(before, File.ReadAllBytes(_workspace[Results]));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Write_protected_results_are_reproduced_and_backed_up_and_refuse_a_run()
    {
        using var protection = new WriteProtection(_workspace, Results);

        Assert.Contains("Run 2 agrees", protection.Lapse("reproduce", "2").Succeeded().Output);

        protection.Lapse("backup", "copy").Succeeded();
        Assert.Equal([1, 2], _workspace.Query<int>("SELECT run_id FROM runs", "copy/results.db"));

        protection.Lapse("run").Failed(ExitCode.Failed, "read-only");
        Assert.Equal(1, _workspace.One<int>("PRAGMA user_version"));
    }

    [Fact]
    public void A_write_to_protected_results_fails_and_is_not_lost_in_their_copy()
    {
        _workspace.Query<int>("UPDATE runs SET status = 'running' WHERE run_id = 2");
        using var protection = new WriteProtection(_workspace, Results);

        // A writer first closes any run that was left open.
        protection.Lapse("revert", "1").Failed(ExitCode.Failed, "read-only");
    }

    [Fact]
    public void Released_policies_open_whole_and_take_a_new_load()
    {
        const string Latest = "SELECT policies FROM versions ORDER BY version DESC";
        Assert.Equal([1], _workspace.Query<int>("PRAGMA user_version", Policies));
        var stored = _workspace.Query<int>(Latest, Policies)[0];

        var before = _workspace.Book();
        var load = _workspace.LoadText("policy_id,issue_date,lapse_date,status\nnew,,,NTU\n");

        Assert.Equal(stored, before.Count);
        Assert.Equal(stored + 1, load.Policies);
        Assert.Equal(before, _workspace.Book().Where(policy => !policy.StartsWith("new ")));
        Assert.Equal([4], _workspace.Query<int>("PRAGMA user_version", Policies));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Write_protected_policies_of_the_release_are_read_whole()
    {
        var before = File.ReadAllBytes(_workspace[Policies]);
        using var protection = new WriteProtection(_workspace, Policies);

        Assert.Contains("Run 2 agrees", protection.Lapse("reproduce", "2").Succeeded().Output);

        Assert.Equal(before, File.ReadAllBytes(_workspace[Policies]));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_new_run_measures_its_drift_from_a_released_run()
    {
        _workspace.Configure(
            """
            {
              "Input": { "Columns": { "Amount": "sum_assured" } },
              "Study": {
                "IntervalMonths": 12,
                "SegmentBy": ["product"],
                "Factors": [{ "Name": "score" }]
              }
            }
            """
        );
        _workspace.Run("2025-12-31");

        var drift = _workspace.Rows<DriftRow>();
        Assert.All(drift, row => Assert.Equal(1, row.PreviousRunId));
        Assert.Contains(drift, row => row.Measure == DriftMeasure.MedianMonths);

        // The release's own second run made this same comparison.
        var everyone = drift.Single(row =>
            row is { Key.Segment: "all", RiskGroup: "baseline", Measure: DriftMeasure.Lapses }
        );
        Assert.Equal(113, everyone.Actual);
        Near.Printed("136.269928", everyone.Expected);
        Near.Printed("0.290052", everyone.PValue);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_demo_runs_again_where_the_release_left_its_own_settings()
    {
        var released = Repository.File(
            "tests/LapsePipeline.Tests/Fixtures/release-1.0.0-demo.json"
        );
        _workspace.Write("demo/lapse.json", File.ReadAllBytes(released));

        Assert.Contains("24.92", _workspace.Lapse("demo").Succeeded().Output);
    }

    private string QueryOfEveryValue(string table)
    {
        var columns = _workspace.Query<string>($"SELECT name FROM pragma_table_info('{table}')");
        var values = string.Join(" || ',' || ", columns.Select(column => $"quote({column})"));
        return $"SELECT {values} FROM {table} ORDER BY 1";
    }

    private void AssertReadsWhole(Func<string[], Executable> lapse)
    {
        var summary = lapse(["show"]).Succeeded().Output;
        Assert.Contains("score (weibull), AIC 1,465.5, discrepancy 0.090", summary);
        Assert.Contains("32.47 (27.83 to 37.90)", summary);
        Assert.Contains("Lapses, next 12 months: 169", summary);
        Assert.Contains("1,121 now in force, before any new business. Likely 134 to 207.", summary);

        lapse(["report", "--out", "report.html"]).Succeeded();
        var report = File.ReadAllText(_workspace["report.html"]);
        Assert.Contains("134 to 207", report);
        Assert.DoesNotMatch("NaN|∞|Infinity", report);

        var policy = lapse([
            "predict",
            "score=Low",
            "product=a",
            "--duration",
            "10",
            "--json",
        ]).Json;
        Near.Printed("0.20949409", policy.GetProperty("lapse_probability").GetDouble());
        Near.Printed("56.790369", policy.GetProperty("remaining_median_upper").GetDouble());

        lapse(["export", "--out", "export"]).Succeeded();
        Assert.Equal(Exporter.TableNames.Length, Directory.GetFiles(_workspace["export"]).Length);
        Assert.Equal(
            _workspace.One<int>("SELECT count(*) FROM latest_lifetimes"),
            Repository.ReadCsv(_workspace["export/lifetimes.csv"]).Count
        );
    }
}
