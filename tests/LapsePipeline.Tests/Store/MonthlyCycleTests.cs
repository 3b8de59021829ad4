using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake;
using LapsePipeline.Operations;
using LapsePipeline.Results;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Tests.Store;

public class MonthlyCycleTests
{
    private const string First =
        Workspace.Header
        + "A,2020-01-01,,30,Low\n"
        + "B,2020-01-01,2021-01-01,40,Low\n"
        + "C,2020-01-01,,50,High\n";

    private const string LastWins = """{ "Input": { "Duplicates": "LastWins" } }""";

    [Fact]
    public void A_change_file_reports_late_lapses_reinstatements_and_new_policies()
    {
        const string Changes =
            Workspace.Header
            + "A,2020-01-01,2020-06-01,30,Low\n"
            + "B,2020-01-01,,40,Low\n"
            + "C,2020-01-01,,50,High\n"
            + "D,2021-01-01,,20,Low\n";
        using var workspace = new Workspace();
        workspace.LoadText(First);

        var load = workspace.LoadText(Changes);

        Assert.Equal(2, load.LoadId);
        Assert.Equal(1, load.New);
        Assert.Equal(2, load.Changed);
        Assert.Equal(1, load.Unchanged);
        Assert.Equal(0, load.Rejected);
        Assert.Equal(4, load.Policies);
        Assert.Equal("A 2020-01-01 InForce 30 Low", workspace.Book(version: 1)[0]);
        Assert.Empty(load.Warnings);
    }

    [Fact]
    public void A_file_without_some_column_leaves_its_stored_values_alone()
    {
        const string WithPremium = """{ "Input": { "Columns": { "Amount": "premium" } } }""";
        const string AllColumns = """
            policy_id,inception_date,lapse_date,age,score,premium
            A,2020-01-01,,30,Low,250

            """;
        const string FewerColumns = """
            policy_id,inception_date,lapse_date,score
            A,2020-01-01,2021-01-01,High
            B,2020-01-01,,Low

            """;
        using var workspace = new Workspace(WithPremium);
        workspace.LoadText(AllColumns);

        workspace.Configure("{}");
        workspace.LoadText(FewerColumns);
        Assert.Equal(
            ["A 2020-01-01 Lapsed 2021-01-01 30 High $250", "B 2020-01-01 InForce ? Low"],
            workspace.Book()
        );

        workspace.Run("2021-06-30");
        var codes = workspace.Rows<WarningRow>().Select(row => row.Code).ToHashSet();
        Assert.Superset(new HashSet<string> { "column_not_kept", "missing_amount" }, codes);
    }

    [Fact]
    public void Omitting_policies_in_force_is_warned_of_in_a_near_complete_extract_only()
    {
        using var workspace = new Workspace();
        workspace.LoadText(Rows(100));

        var nearComplete = workspace.LoadText(Rows(93));
        Assert.Contains("omits 7 policies", nearComplete.Warnings.Single().Message);

        var changes = workspace.LoadText(Rows(10));
        Assert.Empty(changes.Warnings);

        var replacement = workspace.LoadText(Rows(93), new(Replace: true));
        Assert.Equal(7, replacement.Removed);
        Assert.Equal(93, replacement.Policies);

        static string Rows(int count)
        {
            var rows = Enumerable.Range(0, count).Select(i => $"P{i},2020-01-01,,30,Low\n");
            return Workspace.Header + string.Concat(rows);
        }
    }

    [Fact]
    public void Loading_the_same_file_again_or_as_a_dry_run_changes_nothing()
    {
        using var workspace = new Workspace();
        Assert.Equal(3, workspace.LoadText(First, new(IsDryRun: true)).New);
        Assert.False(Directory.Exists(workspace["data"]));

        workspace.LoadText(First);
        var again = workspace.LoadText(First);
        Assert.Equal(LoadStatus.AlreadyLoaded, again.Status);
        Assert.Equal(1, again.LoadId);

        var dryRun = workspace.LoadText(First.Replace("50", "51"), new(IsDryRun: true));
        Assert.Equal(1, dryRun.Changed);
        Assert.Equal([1], workspace.Query<int>("SELECT count(*) FROM loads", "data/policies.db"));
        Assert.EndsWith("50 High", workspace.Book()[2]);
    }

    [Fact]
    public void A_file_without_ids_can_only_replace()
    {
        const string NoIds = "inception_date,lapse_date\n2020-01-01,\n2020-01-01,\n";
        const string OneMore = NoIds + "2021-01-01,\n";
        using var workspace = new Workspace();

        Assert.Equal("no_policy_ids", workspace.LoadText(NoIds).Warnings.Single().Code);
        Assert.Equal(LoadStatus.AlreadyLoaded, workspace.LoadText(NoIds).Status);

        Refusal.Of(
            () => workspace.LoadText(OneMore),
            ExitCode.InputRefused,
            "can only replace",
            "--replace"
        );
        Refusal.Of(
            () => workspace.LoadText(First),
            ExitCode.InputRefused,
            "loaded without policy ids"
        );
        Assert.Equal(3, workspace.LoadText(OneMore, new(Replace: true)).Policies);
    }

    [Fact]
    public void Identical_repeats_collapse_and_conflicts_are_rejected_or_the_last_wins()
    {
        const string Repeats = First + "C,2020-01-01,,50,High\nA,2020-01-01,2022-01-01,30,Low\n";
        using var workspace = new Workspace("""{ "Input": { "MaxRejectedShare": 0.5 } }""");

        var load = workspace.LoadText(Repeats);
        Assert.Equal(2, load.New);
        Assert.Equal(1, load.Repeated);
        Assert.Equal(2, load.Rejected);

        var rejects = workspace.Rejects().Select(reject => ((int)reject.Line, reject.PolicyId));
        Assert.Equal([(2, "A"), (6, "A")], rejects);

        workspace.Configure(LastWins);
        workspace.LoadText(Repeats);
        Assert.Equal("A 2020-01-01 Lapsed 2022-01-01 30 Low", workspace.Book()[0]);
    }

    [Theory]
    [InlineData("D,never,,30,Low\n", "inception date 'never' is not a date")]
    [InlineData("C,2020-01-01,,51,High\n", "the same policy id has different values")]
    public void Above_the_allowed_share_the_whole_load_is_refused_and_the_policies_are_untouched(
        string row,
        string reason
    )
    {
        using var workspace = new Workspace();
        workspace.LoadText(First);
        var before = workspace.Book();

        var extract = First.Replace("30", "31") + row;
        Refusal.Of(
            () => workspace.LoadText(extract),
            ExitCode.InputRefused,
            reason,
            "Input.MaxRejectedShare",
            "lapse rejects 2"
        );

        Assert.Equal(before, workspace.Book());
        Assert.NotEmpty(workspace.Rejects());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Any_sequence_of_loads_replaces_and_reverts_equals_a_fresh_load_of_the_result()
    {
        var random = new Random(42);
        for (var trial = 0; trial < 6; trial++)
        {
            using var workspace = new Workspace(LastWins);
            var history = new Stack<ExpectedBook>([new ExpectedBook(LoadId: 0, Rows: [])]);
            var versions = new List<List<string>>();

            for (var step = 0; step < 20; step++)
            {
                if (history.Count > 1 && random.Next(3) == 0)
                    workspace.Pipeline.Revert(history.Pop().LoadId, default);
                else
                    history.Push(LoadAtRandom(workspace, history.Peek(), random, step));

                versions.Add(history.Peek().Lines());
                Assert.Equal(versions[^1], workspace.Book());
            }

            Assert.All(versions, (lines, i) => Assert.Equal(lines, workspace.Book(version: i + 1)));
            if (history.Count > 1)
                AssertRunsLikeAFreshLoad(workspace, history.Peek());
        }
    }

    [Fact]
    public void Loads_are_undone_newest_first_and_undoing_one_twice_changes_nothing()
    {
        using var workspace = new Workspace();
        workspace.LoadText(First);
        workspace.LoadText(First.Replace("30", "31"));

        Refusal.Of(() => workspace.Pipeline.Revert(1, default), ExitCode.Usage, "load 2");

        workspace.Pipeline.Revert(2, default);
        Assert.True(workspace.Pipeline.Revert(2, default).WasAlreadyReverted);
        Assert.Equal(3, workspace.Book().Count);

        workspace.Pipeline.Revert(1, default);
        Refusal.Of(() => workspace.Run(), ExitCode.Usage, "There are no policies");
    }

    [Fact]
    public void The_next_run_takes_dashboards_off_reverted_data_which_can_still_be_reproduced()
    {
        using var workspace = new Workspace();
        workspace.LoadText(First);
        workspace.Run();
        workspace.LoadText(First + "D,2025-06-01,,30,Low\n");
        var mistaken = workspace.Run().Run;
        workspace.Pipeline.Revert(2, default);
        workspace.Run();

        var (cutOff, lastLoadId) = workspace.One<(string, int)>(
            "SELECT cut_off || '', last_load_id FROM latest_runs"
        );
        Assert.Equal("2021-01-01", cutOff);
        Assert.Equal(1, lastLoadId);
        Assert.False(workspace.Run().IsNew);

        using var results = ResultStore.Require(workspace.Pipeline.Data);
        Assert.True(Reproduction.Check(workspace.Pipeline.Data, results, mistaken, default).Agrees);
    }

    [Fact]
    public void A_study_that_names_a_column_the_loads_did_not_keep_says_how_to_reload()
    {
        const string Extract = """
            policy_id,inception_date,lapse_date,age,channel
            A,2020-01-01,,30,web

            """;
        using var workspace = new Workspace();
        workspace.LoadText(Extract);

        workspace.Configure("""{ "Study": { "SegmentBy": ["channel"] } }""");
        Refusal.Of(
            () => workspace.Run("2021-01-01"),
            ExitCode.Usage,
            "'channel', which the loads did not keep",
            "lapse run FILE"
        );

        Assert.Equal(1, workspace.LoadText(Extract).Changed);
        workspace.Run("2021-01-01");
        var segments = workspace.Query<string>("SELECT DISTINCT segment FROM latest_models");
        Assert.Equal(["all", "channel=web"], segments);
    }

    // Runs of neighbouring ids, some of them repeated, in tiny chunks and blocks.
    private static ExpectedBook LoadAtRandom(
        Workspace workspace,
        ExpectedBook before,
        Random random,
        int step
    )
    {
        var replace = random.Next(5) == 0;
        var lowest = random.Next(400);
        var count = random.Next(1, 250);
        var spread = 1 + step * 15;

        var rows = new List<Row>();
        for (var i = 0; i < count; i++)
            rows.Add(RandomRow(lowest + random.Next(spread), random));

        var options = new LoadOptions(replace) { ChunkBytes = 900, BlockBytes = 400 };
        var load = workspace.LoadText(Csv(rows), options);

        var book = replace ? [] : new Dictionary<string, Row>(before.Rows);
        foreach (var row in rows)
            book[row.Id] = row;

        Assert.Equal(book.Keys.Except(before.Rows.Keys).Count(), load.New);
        Assert.Equal(rows.Count, load.New + load.Changed + load.Unchanged + load.Repeated);
        return new ExpectedBook(load.LoadId.Value, book);
    }

    // The ids have long shared prefixes and mixed lengths.
    private static Row RandomRow(int number, Random random) =>
        new(
            Id: number % 3 == 0 ? $"{number}" : $"{number % 2}-A-LONG-BRANCH-PREFIX-{number}",
            Inception: $"2020-01-0{1 + number % 9}",
            Lapse: random.Next(4) == 0 ? "2021-05-05" : "",
            Age: 20 + number % 40
        );

    private static void AssertRunsLikeAFreshLoad(Workspace workspace, ExpectedBook book)
    {
        using var fresh = new Workspace();
        fresh.LoadText(Csv(book.Rows.Values));

        Assert.Equal(fresh.Run().Run.CutOff, workspace.Run().Run.CutOff);
        Assert.Equal(fresh.Rows<GroupedCountRow>(), workspace.Rows<GroupedCountRow>());
    }

    private static string Csv(IEnumerable<Row> rows) =>
        Workspace.Header + string.Concat(rows.Select(row => row.InFile));

    private sealed record Row(string Id, string Inception, string Lapse, int Age)
    {
        public string InFile => $"{Id},{Inception},{Lapse},{Age},Low\n";

        public string InBook => $"{Id} {Inception} {Status} {Age} Low";

        private string Status => Lapse == "" ? "InForce" : $"Lapsed {Lapse}";
    }

    /// <summary>What the store should hold after a load, by id.</summary>
    private sealed record ExpectedBook(long LoadId, Dictionary<string, Row> Rows)
    {
        /// <summary>As <see cref="Workspace.Book"/> gives them.</summary>
        public List<string> Lines() =>
            [.. Rows.Values.Select(row => row.InBook).Order(StringComparer.Ordinal)];
    }
}
