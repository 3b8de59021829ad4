using System.Net;
using System.Net.Sockets;
using LapsePipeline.Publishing;
using LapsePipeline.Tests.Operations;
using LapsePipeline.Tests.Warehouses;

namespace LapsePipeline.Tests.Platform;

public sealed class MirrorTests : IDisposable
{
    private readonly TestMirror _mirror = new();
    private readonly Workspace _workspace = new();

    public MirrorTests() => _workspace.Configure(MonthlyBook.Settings(more: _mirror.Section()));

    [Fact]
    public void A_run_is_mirrored_with_its_types_and_its_text_and_a_repeat_writes_nothing()
    {
        var extract = MonthlyBook.Whole(12).Replace("High", "\"a\\N\t'; DROP TABLE runs; -- é\"");
        _workspace.Lapse("run", _workspace.Write("book.csv", extract)).Succeeded();
        const string rowVersions =
            "SELECT xmin::text FROM runs UNION SELECT xmin::text FROM lifetimes UNION SELECT xmin::text FROM lapse_mirror_runs UNION SELECT xmin::text FROM lapse_mirror";
        var written = Assert.Single(_mirror.Query<string>(rowVersions));

        Assert.Contains("nothing changed", _workspace.Lapse("publish").Succeeded().Output);

        Assert.Equal([written], _mirror.Query<string>(rowVersions));
        _mirror.AssertEquals(_workspace);
        Assert.Equal(
            ["date timestamp with time zone"],
            _mirror.Query<string>(
                "SELECT pg_typeof(cut_off) || ' ' || pg_typeof(started_at) FROM latest_runs"
            )
        );
    }

    [Fact]
    public void It_follows_holding_approval_withdrawal_and_retention()
    {
        _workspace.Configure(MonthlyBook.Settings("\"KeepRuns\": 2,", _mirror.Section()));
        void After(long shown, params string[] command)
        {
            _workspace.Lapse(command).Succeeded();
            Assert.Equal([shown], _mirror.ShownRun());
            _mirror.AssertEquals(_workspace);
        }

        After(shown: 1, "run", _workspace.Write("october.csv", MonthlyBook.Whole(10)));
        After(shown: 1, "run", _workspace.Write("november.csv", MonthlyBook.Thinned(11)));
        After(shown: 2, "approve", "2");
        After(shown: 2, "revert", "2");
        After(shown: 3, "run");

        Assert.Equal(
            [(2, 1), (3, 0)],
            _mirror.Query<(long, long)>("SELECT run_id, is_withdrawn FROM runs ORDER BY 1")
        );
    }

    [Fact]
    public void It_follows_an_erasure()
    {
        _workspace.LoadText(MonthlyBook.Whole(10) + "PERSON-4711,2024-01-01,,Active,Low\n");
        _workspace.Run();
        _workspace.Query<int>("UPDATE run_warnings SET message = 'It is about PERSON-4711.'");
        Publish();
        const string mentions = "SELECT message FROM run_warnings WHERE message LIKE '%4711%'";
        Assert.NotEmpty(_mirror.Query<string>(mentions));

        _workspace.Lapse("erase", "PERSON-4711").Succeeded();

        Assert.Empty(_mirror.Query<string>(mentions));
        _mirror.AssertEquals(_workspace);
    }

    [Fact]
    public void A_server_that_is_down_loses_nothing_and_the_worker_catches_it_up()
    {
        // A port that is ours, and on which nothing listens.
        using var closed = new Socket(SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _workspace.Configure(
            MonthlyBook.Settings(more: _mirror.Section(((IPEndPoint)closed.LocalEndPoint).Port))
        );

        var run = _workspace
            .Lapse("run", _workspace.Write("book.csv", MonthlyBook.Whole(10)))
            .Succeeded();

        Assert.Contains("publish_behind", run.Errors);
        Assert.Contains("publish_behind", _workspace.StatusCodes());
        _workspace.Lapse("publish").Failed(ExitCode.Failed, "results.db has everything");
        using (var failing = new WorkerOnFakeClock(_workspace))
        {
            failing.TakeInbox();
            Assert.Contains(failing.Problems, problem =>
                problem.StartsWith("Publishing failed", StringComparison.Ordinal)
            );
        }

        _workspace.Configure(MonthlyBook.Settings(more: _mirror.Section()));
        using var worker = new WorkerOnFakeClock(_workspace);
        worker.TakeInbox();

        _mirror.AssertEquals(_workspace);
        Assert.DoesNotContain("publish_behind", _workspace.StatusCodes());
        Assert.Empty(worker.Problems);
    }

    [Fact]
    public void Another_data_directory_takes_the_mirror_over_only_if_told_to_but_a_restored_one_goes_on()
    {
        _workspace.LoadText(MonthlyBook.Whole(10));
        _workspace.Run();
        Publish();
        File.Delete(_workspace["data/published.json"]);
        Assert.Empty(Publish().Added);

        using var other = new Workspace(MonthlyBook.Settings(more: _mirror.Section()));
        other.LoadText(MonthlyBook.Whole(3));
        other.Run();
        other.Lapse("publish").Failed(ExitCode.Failed, "another data directory", "--replace");
        _mirror.AssertEquals(_workspace);

        other.Lapse("publish", "--replace").Succeeded();
        _mirror.AssertEquals(other);
    }

    [Fact]
    public void Someone_elses_table_of_the_same_name_is_left_alone()
    {
        _mirror.Query<int>(
            $"CREATE SCHEMA {_mirror.Quoted}; CREATE TABLE models (name text); INSERT INTO models VALUES ('theirs')"
        );
        _workspace.LoadText(MonthlyBook.Whole(10));
        _workspace.Run();

        Refusal.Of(() => Publish(), ExitCode.Failed, "\"models\" already exists");

        Assert.Equal(["(theirs)"], _mirror.Query<string>("SELECT models::text FROM models"));
        Assert.Empty(_mirror.ShownRun());
    }

    [Fact]
    public void A_later_format_adds_its_columns_and_keeps_users_views()
    {
        _workspace.LoadText(MonthlyBook.Whole(10));
        _workspace.Run();
        Publish();
        _mirror.Query<int>(
            "CREATE VIEW ours AS SELECT median_months FROM latest_lifetimes; ALTER TABLE series_effects DROP COLUMN reason CASCADE; UPDATE lapse_mirror SET format = 1"
        );

        Publish();

        _mirror.AssertEquals(_workspace);
        Assert.NotEmpty(_mirror.Query<double?>("SELECT * FROM ours"));
    }

    [Fact]
    public void The_runs_of_both_releases_are_mirrored_whole()
    {
        foreach (var release in new[] { "release-1.0.0.zip", "release-1.1.0.zip" })
        {
            using var workspace = Workspace.Unzipped(release);
            workspace.Configure($"{{ {_mirror.Section()} }}");

            Mirror.Of(workspace.Settings()).Publish(replaces: true, default);

            _mirror.AssertEquals(workspace);
        }
    }

    [Fact]
    public void Row_level_security_on_a_source_is_warned_of_unless_it_is_accepted()
    {
        var source = TestWarehouse.Create(
            TestWarehouse.PostgreSql,
            "policy_id text, inception_date date, exit_date date?, status text, kind text",
            MonthlyBook.Whole(10)
        );
        var view = source.Split("\"Table\": ")[1].Split('"')[1];
        _mirror.Query<int>(
            $"""
            CREATE SCHEMA {_mirror.Quoted};
            CREATE TABLE policies AS SELECT * FROM public.{view};
            ALTER TABLE policies ENABLE ROW LEVEL SECURITY;
            CREATE POLICY some_kinds ON policies USING (kind <> 'High');
            CREATE ROLE {view};
            GRANT SELECT ON policies TO {view};
            DROP VIEW public.{view};
            CREATE VIEW public.{view} AS SELECT * FROM policies;
            """
        );
        bool IsWarned(string input = "")
        {
            _workspace.Configure(MonthlyBook.Settings(more: $"{source}, \"Input\": {{ {input} }}"));
            _workspace.Run();
            return _workspace.StatusCodes().Contains("row_security");
        }

        // A view reads with its owner's rights, and the first owner bypasses the policy.
        Assert.False(IsWarned());
        _mirror.Query<int>($"ALTER VIEW public.{view} OWNER TO {view}");
        Assert.True(IsWarned());
        Assert.False(IsWarned("\"Accept\": [\"row_security\"]"));
    }

    public void Dispose()
    {
        _workspace.Dispose();
        _mirror.Dispose();
    }

    private PublishReport Publish()
    {
        using var held = _workspace.Pipeline.Lock("lapse publish", default);
        return Mirror.Of(_workspace.Settings()).Publish(replaces: false, default);
    }
}
