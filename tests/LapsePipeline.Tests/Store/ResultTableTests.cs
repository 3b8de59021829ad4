using LapsePipeline.Operations;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Results;

namespace LapsePipeline.Tests.Store;

public class ResultTableTests
{
    [Fact]
    public void Each_table_has_its_records_columns_a_typed_latest_view_and_a_definition_in_the_manual()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        var sections = File.ReadAllText(Repository.File("docs/results.md")).Split("\n### `");
        string[] tables = [.. Exporter.TableNames, "model_snapshots"];
        Assert.Equal(
            tables.Order(),
            workspace
                .Query<string>(
                    "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT IN ('parts', 'labels') "
                        + "AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'latest_*' AND name NOT GLOB 'packed_*'"
                )
                .Order()
        );
        foreach (var table in ResultTables.All)
            Assert.Equal(
                ["run_id", .. table.Map.Columns],
                workspace.Query<string>($"SELECT name FROM pragma_table_info('{table.Name}')")
            );
        foreach (var table in tables)
        {
            var columns = workspace.Query<(string Name, string Type)>(
                $"SELECT name, type FROM pragma_table_info('{table}')"
            );
            Assert.Equal(
                columns,
                workspace.Query<(string, string)>(
                    $"SELECT name, type FROM pragma_table_info('latest_{table}')"
                )
            );
            var text =
                sections[0]
                + sections.Single(section =>
                    section.StartsWith(table + "`", StringComparison.Ordinal)
                );
            Assert.All(columns, column =>
                Assert.Matches(
                    $"`{column.Name}`|`{column.Name.Replace("_lower", "").Replace("_upper", "")}` ±",
                    text
                )
            );
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_repeated_run_stores_nothing_unless_forced_or_something_changed()
    {
        using var workspace = Workspace.Demo();
        Assert.Equal(
            [true, false, true, true],
            new[]
            {
                workspace.Run(),
                workspace.Run(),
                workspace.Run(force: true),
                workspace.Run("2000-12-31"),
            }.Select(result => result.IsNew)
        );
        Assert.Equal(2, workspace.One<int>("SELECT run_id FROM latest_runs"));

        // Going back to earlier settings must move the dashboards back too.
        var original = File.ReadAllText(workspace["lapse.json"]);
        workspace.Configure(original.Replace("[18, 35, 45]", "[18, 30, 45]"));
        Assert.True(workspace.Run().IsNew);
        workspace.Configure(original);
        Assert.Equal(5, workspace.Run().Run.RunId);
    }

    [Fact]
    public void Old_runs_are_pruned_only_by_the_setting_and_never_the_one_on_show()
    {
        using var workspace = Workspace.Demo(""" "Models": [{ "Name": "overall" }], """);
        foreach (var cutOff in new[] { "2001-04-15", "2000-01-31", "2000-02-29" })
            workspace.Run(cutOff);
        Assert.Equal([1, 2, 3], workspace.Query<int>("SELECT run_id FROM runs"));

        workspace.Configure(
            File.ReadAllText(workspace["lapse.json"])
                .Replace("\"Study\"", "\"Worker\": { \"KeepRuns\": 2 }, \"Study\"")
        );
        workspace.Run("2000-03-31");
        Assert.Equal([1, 3, 4], workspace.Query<int>("SELECT run_id FROM runs"));
        Assert.Equal([1, 3, 4], workspace.Query<int>("SELECT DISTINCT run_id FROM lifetimes"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void An_old_run_is_reproduced_after_new_data_and_settings_and_a_changed_figure_is_found()
    {
        using var workspace = Workspace.Demo(
            """ "ReferenceTable": "pricing.csv", "Graduations": ["brass"], """
        );
        workspace.Write("pricing.csv", "policy_year,rate\n1,0.05\n2,0.15\n");
        var run = workspace.Run().Run;
        workspace.LoadText(
            Generation.DemoBook.Policies().Replace(",,4", ",1999-12-01,3"),
            new() { Accept = ["past_rewritten"] }
        );
        workspace.Configure("{}");
        File.Delete(workspace["pricing.csv"]);

        using var results = ResultStore.Require(workspace.Pipeline.Data);
        Assert.True(Reproduction.Check(workspace.Pipeline.Data, results, run, default).Agrees);
        results.Connection.Execute(
            "UPDATE lifetimes SET median_months = median_months * 1.00001 WHERE rowid = 3; DELETE FROM tests WHERE rowid = (SELECT max(rowid) FROM tests)"
        );
        Assert.Equal(
            ["lifetimes", "tests"],
            Reproduction
                .Check(workspace.Pipeline.Data, results, run, default)
                .Differences.Select(difference => difference.Table)
        );
    }

    [Fact]
    public void Each_example_query_returns_rows()
    {
        using var workspace = Workspace.Demo();
        workspace.Run("2000-06-30");
        workspace.Run();
        var examples = Directory.GetFiles(Repository.File("sql/examples"), "*.sql");
        Assert.NotEmpty(examples);
        Assert.All(examples, example =>
            Assert.NotEmpty(workspace.Query<object>(File.ReadAllText(example)))
        );
    }

    [Fact]
    public void Databases_of_format_1_open_whole()
    {
        using var workspace = Workspace.Unzipped("format-1.zip");
        Assert.Equal(
            [
                "A 2020-01-31 Lapsed 2021-02-28 30 Low x2 $100.5",
                "B 2020-02-29 OtherExit 2022-01-01 41 High $7",
                "C 2021-06-05 InForce 52  $0",
            ],
            workspace.Book()
        );
        Assert.Equal("B 2020-02-29 InForce 41 High $7", workspace.Book(version: 1)[1]);
        Assert.Equal("bad_inception_date", workspace.Rejects().Single().Reason);

        using var results = ResultStore.Require(workspace.Pipeline.Data);
        Assert.True(
            Reproduction
                .Check(workspace.Pipeline.Data, results, results.Succeeded(1), default)
                .Agrees
        );
        Assert.Equal(1, workspace.Pipeline.Revert(2, default).Restored);
    }
}
