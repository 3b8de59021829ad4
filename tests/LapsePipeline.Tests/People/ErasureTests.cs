using LapsePipeline.Generation;
using LapsePipeline.Intake;
using LapsePipeline.Operations;
using LapsePipeline.Store;
using LapsePipeline.Tests.Outputs;
using LapsePipeline.Tests.Store;
using static LapsePipeline.Tests.People.SmallBook;

namespace LapsePipeline.Tests.People;

public class ErasureTests
{
    private const string Store = "data/policies.db";
    private const string AnnsRow = $"{Ann},1998-03-10,1999-06-02,29,Low\n";
    private const string ReleasedId = "P000000007";

    [Fact]
    public void Every_version_loses_the_policy_and_nothing_else()
    {
        using var workspace = WithHistory();
        long[] versions = [1, 2, 3, 4];
        var expected = versions.Select(version => workspace.Book(version).Without(Ann)).ToList();

        var report = workspace.Erase(Ann, "7");

        Assert.Equal([Ann], report.Erased);
        Assert.Equal(["7"], report.NotFound);
        Assert.Equal(2, report.Revisions);
        Assert.Equal(expected, versions.Select(workspace.Book));
        Assert.Equal([2, 2, 1, 2], workspace.Query<int>("SELECT policies FROM versions", Store));
        Assert.Empty(workspace.FilesWith(Ann));

        workspace.Pipeline.Revert(2, default);
        Assert.Equal(expected[0], workspace.Book());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [Trait("Category", "Slow")]
    public void No_trace_is_left_among_many_blocks_that_were_rewritten_and_freed(int seed)
    {
        var random = new Random(seed);
        var ids = Enumerable.Range(0, 200).Select(number => $"ID-{number:000000}").ToArray();
        using var workspace = new Workspace();
        for (var load = 1; load <= 4; load++)
        {
            var rows = ids.Where(_ => random.Next(5) > 0)
                .Select(id => $"{id},2020-01-01,,{30 + random.Next(2)},Low\n");
            var options = new LoadOptions(Replace: true) { BlockBytes = 100 };
            workspace.LoadText(Workspace.Header + string.Concat(rows), options);
        }

        // Neighbours, so that whole blocks go.
        string[] erased = [.. ids[..12], .. random.GetItems(ids, 30), ids[^1]];
        long[] versions = [1, 2, 3, 4];
        var expected = versions.Select(version => workspace.Book(version).Without(erased)).ToList();

        workspace.Erase(erased);

        Assert.Equal(expected, versions.Select(workspace.Book));
        Assert.All(erased, id => Assert.Empty(workspace.FilesWith(id)));
        Assert.Equal(["ok"], workspace.Query<string>("PRAGMA integrity_check", Store));
        workspace.Pipeline.Revert(4, default);
        Assert.Equal(expected[2], workspace.Book());
    }

    [Fact]
    public void Rejects_lose_the_id_wherever_it_stands_and_still_add_up()
    {
        using var workspace = new Workspace(SmallBook.Settings);
        workspace.LoadText(
            Workspace.Header
                + "P1,2020-01-01,,30,Low\n"
                + $"{Ann},2020-02-31,,30,Low\n"
                + $"P2,{Ann},,30,Low\n"
                + $"{Ann};2020-01-01;;30;Low\n"
                + $"{Bob},2020-02-30,,30,Low\n"
        );
        var before = workspace.Rejects();

        workspace.Erase(Ann);

        var after = workspace.Rejects();
        Assert.Empty(workspace.FilesWith(Ann));
        Assert.Equal(before.Select(reject => reject.Line), after.Select(reject => reject.Line));
        Assert.DoesNotContain("2020-02-31", after[0].Message);
        Assert.Contains("'[erased]' is not a date", after[1].Message);
        Assert.Equal(before[^1], after[^1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void An_id_leaves_the_reports_and_warnings_that_quote_it()
    {
        using var workspace = Workspace.Demo();
        workspace.Load(workspace.Write($"fix_{Ann}.csv", Workspace.Header + AnnsRow));
        workspace.Run();
        workspace.Query<int>($"INSERT INTO run_warnings VALUES (1, 'all', 'x', 'such as {Ann}.')");
        workspace.Write("data/report.html", workspace.WriteReport());
        var state = new WorkerState { InboxWarnings = [new("worker_fault", $"fix_{Ann}.csv")] };
        state.Save(workspace.Pipeline.Data);
        Assert.Equal(
            ["policies.db", "report.html", "results.db", "worker.json"],
            workspace.FilesWith(Ann)
        );

        var report = workspace.Erase(Ann);

        Assert.Empty(workspace.FilesWith(Ann));
        Assert.Empty(report.StillIn);
        Assert.Contains("such as [erased].", File.ReadAllText(workspace["data/report.html"]));
        using var store = PolicyStore.OpenExisting(workspace.Pipeline.Data);
        Assert.EndsWith("fix_[erased].csv", store.Loads.Find().Report().File);
    }

    [Theory]
    [InlineData("12", "line 12 has '12' and '120'", "line 12 has '[erased]' and '120'")]
    [InlineData("P1", "P1, P12 and P1@2020-01-01", "[erased], P12 and [erased]@2020-01-01")]
    [InlineData("(a.*)", "(a.*) and abc", "[erased] and abc")]
    public void A_message_loses_the_id_and_not_what_resembles_it(
        string id,
        string message,
        string expected
    ) => Assert.Equal(expected, new Redaction([id]).Of(message));

    [Fact]
    public void An_id_takes_its_spells_with_it()
    {
        using var workspace = WithSpells();

        workspace.Erase("M7");

        Assert.StartsWith("M70@", Assert.Single(workspace.Book()));
    }

    [Fact]
    public void A_rows_number_is_not_taken_for_an_id()
    {
        using var workspace = new Workspace();
        workspace.LoadText("inception_date,lapse_date\n2020-01-01,\n");
        Refusal.Of(() => workspace.Erase("1"), ExitCode.Usage, "without policy ids");

        workspace.LoadText(Workspace.Header + "1,2021-01-01,,30,Low\n", new(Replace: true));
        workspace.Erase("1");

        Assert.Empty(workspace.Book());
        Assert.Single(workspace.Book(version: 1));
    }

    [Fact]
    public void A_copy_that_someone_left_in_the_data_directory_is_named()
    {
        using var workspace = WithHistory();
        var copy = workspace.Write("data/old/book.csv", AnnsRow);

        Assert.Equal([copy], workspace.Erase(Ann).StillIn);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_reader_that_holds_the_old_pages_is_named_and_a_repeat_finishes()
    {
        using var workspace = WithHistory();
        workspace.Configure("""{ "Worker": { "LockWaitSeconds": 0 } }""");
        using var reader = workspace.Open(Store);
        reader.Execute("BEGIN; SELECT count(*) FROM blocks");

        workspace.Lapse("erase", Ann).Failed(ExitCode.Busy, "still in the file", "repeat");
        reader.Execute("COMMIT");
        workspace.Lapse("erase", Ann).Succeeded();

        Assert.Empty(workspace.FilesWith(Ann));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_next_run_sees_the_change_and_reproduce_explains_only_the_runs_affected()
    {
        using var workspace = Workspace.Demo();
        workspace.Run();
        workspace.LoadText(Workspace.Header + AnnsRow + AnnsRow.Replace(Ann, Bob));
        workspace.Run();

        Assert.Equal([2], workspace.Erase(Ann).AffectedRuns);
        workspace.Erase(Bob);

        Assert.True(workspace.Run().IsNew);
        var counted = "SELECT sum(policies) FROM run_policies GROUP BY run_id";
        Assert.Equal([10_077, 10_079, 10_077], workspace.Query<int>(counted));
        workspace.Lapse("reproduce", "1").Succeeded();
        workspace.Lapse("reproduce", "3").Succeeded();
        var affected = workspace.Lapse("reproduce", "2").Failed(ExitCode.Failed);
        Assert.Contains("'lapse erase' has taken 2 of its policies", affected.Output);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_revert_after_an_erasure_still_withdraws_the_runs_on_that_load()
    {
        using var workspace = Workspace.Demo();
        workspace.LoadText(Workspace.Header + AnnsRow + AnnsRow.Replace(Ann, Bob));
        workspace.Run();
        workspace.Erase(Ann);

        workspace.Pipeline.Revert(2, default);
        workspace.Run();

        Assert.Equal([1], workspace.Query<int>("SELECT run_id FROM runs WHERE is_withdrawn"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_store_of_the_first_release_is_erased_from()
    {
        using var workspace = Workspace.Unzipped("release-1.0.0.zip");
        Assert.Equal(["policies.db"], workspace.FilesWith(ReleasedId));

        var printed = workspace.Lapse("erase", ReleasedId).Succeeded().Output;

        Assert.Contains("The book has 1,499 policies", printed);
        Assert.All(["Run(s) 1, 2", "Backups", "done", "failed", "later extract"], words =>
            Assert.Contains(words, printed)
        );
        Assert.Empty(workspace.FilesWith(ReleasedId));
        Assert.Equal(1499, workspace.Book().Count);
    }

    [Fact]
    public void A_store_that_cannot_be_written_is_not_said_to_be_erased_from()
    {
        using var workspace = Workspace.Unzipped("release-1.0.0.zip");
        using var protection = new WriteProtection(workspace, Store);

        protection.Lapse("erase", ReleasedId).Failed(ExitCode.Failed, "read-only");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_kill_during_an_erasure_leaves_all_or_nothing()
    {
        using var template = new Workspace();
        var earlier = new Simulation { Policies = 200_000, CutOff = new DateOnly(2024, 12, 31) };
        template.Load(template.Simulate("1.csv", earlier));
        template.Load(template.Simulate("2.csv", new Simulation { Policies = 200_000 }));
        var before = template.Book(version: 1);
        string[] ids = [before[0].Split(' ')[0], before[^1].Split(' ')[0]];
        var after = before.Without(ids);

        var random = new Random(14);
        var kills = int.Parse(Environment.GetEnvironmentVariable("TEST_KILLS") ?? "8");
        var killed = 0;
        for (var trial = 0; trial < kills; trial++)
        {
            using var workspace = new Workspace();
            workspace.Write(Store, File.ReadAllBytes(template[Store]));
            using var process = workspace.Start(["erase", .. ids]);

            // Half of the kills wait for the store's new pages to start arriving.
            var sign = new FileInfo(
                workspace[trial % 2 == 0 ? "data/writer.lock.txt" : Store + "-wal"]
            );
            Executable.Until(() => process.HasExited || HasBytes(sign));
            Thread.Sleep(random.Next(80));
            process.Kill();
            killed += process.ExitCode == 0 ? 0 : 1;

            var book = workspace.Book(version: 1);
            var isErased = book.SequenceEqual(after);
            Assert.True(isErased || book.SequenceEqual(before), $"Trial {trial} erased half.");
            Assert.All(ids, id => Assert.Equal(isErased, workspace.FilesWith(id).Count == 0));
            var counted = workspace.Query<int>("SELECT policies FROM versions", Store);
            Assert.Equal(book.Count, counted[0]);
        }

        Assert.NotEqual(0, killed);
    }

    private static bool HasBytes(FileInfo file)
    {
        file.Refresh();
        return file is { Exists: true, Length: > 0 };
    }
}
