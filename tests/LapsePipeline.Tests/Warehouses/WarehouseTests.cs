using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Warehouses;

public class WarehouseTests
{
    private const string Odd = "o'dd\"; --`\\x";

    public static TheoryData<string> Engines => TestWarehouse.Engines;

    [Theory]
    [MemberData(nameof(Engines))]
    public void Rows_that_a_load_would_reject_are_counted_and_reported(string engine)
    {
        const string AwkwardRows = """
            X1,2020-02-30,,Active,30,a,1
            X2,2020-01-15,2020-01-14,Lapsed,30,a,1
            X3,2020-01-15,,Lapsed,30,a,1
            X4,2020-01-15,9999-12-31,Lapsed,30,a,1
            X5,2020-01-15,soon,Lapsed,30,a,1
            X6,2020-01-15,,Pending,30,a,1
            ,2020-01-15,,Active,30,a,1
            X8,2020-01-15,,Active,30,a,lots
            Y1,2020-01-15,rubbish,Active,NA,a,NULL
            """;
        const string Input = """
            "Input": { "MaxRejectedShare": 0.1, "Columns": { "Amount": "amount" } }
            """;
        var csv = RandomCsv(seed: 82, policies: 300) + AwkwardRows;
        var source = TestWarehouse.Create(engine, TestWarehouse.AllText, csv);
        using var local = new Workspace($"{{ {Input} }}");
        using var remote = new Workspace($"{{ {source}, {Input} }}");

        Assert.Equal(8, local.LoadText(csv).Rejected);
        local.Run("2024-12-31");
        remote.Run("2024-12-31");

        Assert.Equal(local.Rows<GroupedCountRow>(), remote.Rows<GroupedCountRow>());
        Assert.Equal(local.Rows<MonthlyCountRow>(), remote.Rows<MonthlyCountRow>());
        Assert.Equal(new PolicyCountRow("rejected", 8), remote.Rows<PolicyCountRow>()[^1]);

        var message = remote.Rows<WarningRow>().Single(row => row.Code == "rejected_rows").Message;
        var reasons = local.Rejects().CountBy(reject => reject.Reason);
        Assert.All(reasons, reason => Assert.Contains($"{reason.Key} {reason.Value}", message));

        remote.Configure($"{{ {source} }}");
        Refusal.Of(() => remote.Run("2024-12-31"), ExitCode.InputRefused, "7 of 309 rows");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Policies_never_taken_up_are_counted_as_in_a_file(string engine)
    {
        const string NeverTakenUp = """
            X1,2020-01-15,2020-01-15,Not taken up,30,a,1
            X2,,,NTU,30,a,1
            X3,2025-12-20,rubbish,NTU,30,a,1
            """;
        var csv = RandomCsv(seed: 88, policies: 300) + NeverTakenUp;
        var source = TestWarehouse.Create(engine, TestWarehouse.AllText, csv);
        using var local = new Workspace();
        using var remote = new Workspace($"{{ {source} }}");

        local.LoadText(csv);
        local.Run("2024-12-31");
        remote.Run("2024-12-31");

        Assert.Contains(new PolicyCountRow("never_started", 3), remote.Rows<PolicyCountRow>());
        Assert.Equal(local.Rows<PolicyCountRow>(), remote.Rows<PolicyCountRow>());
        Assert.Equal(local.Rows<GroupedCountRow>(), remote.Rows<GroupedCountRow>());
    }

    [Theory]
    [InlineData("LastSeenDate")]
    [InlineData("ReinstatementDate")]
    public void A_shape_that_only_files_can_have_is_refused(string key)
    {
        var csv = RandomCsv(seed: 89, policies: 10);
        var source = TestWarehouse.Create("PostgreSql", TestWarehouse.AllText, csv);
        using var remote = new Workspace(
            $$"""{ {{source}}, "Input": { "Columns": { "{{key}}": "product" } } }"""
        );

        Refusal.Of(() => remote.Run(), ExitCode.InputRefused, key, "only files can use");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Odd_names_and_values_stay_text_and_every_optional_column_works(string engine)
    {
        const string Header = $"issue_date,lapse_date,death_date,dob,policies,{Odd}\n";
        const string Columns =
            "issue_date date, lapse_date date?, death_date date?, dob text, policies int, "
            + $"{Odd} text";

        var rows = RandomBook.Policies(new Random(83), 2000).Select(RowWithOptionalColumns);
        var csv = Header + string.Concat(rows);
        var source = TestWarehouse.Create(engine, Columns, csv, tableSuffix: Odd);
        var study = $$""" "Study": { "SegmentBy": [{{JsonSerializer.Serialize(Odd)}}] } """;
        using var local = new Workspace($"{{ {study} }}");
        using var remote = new Workspace($"{{ {source}, {study} }}");

        local.LoadText(csv);
        local.Run("2024-12-31");
        remote.Run("2024-12-31");

        Assert.Equal(3, remote.Rows<GroupedCountRow>().DistinctBy(row => row.Segment).Count());
        Assert.Equal(local.Rows<GroupedCountRow>(), remote.Rows<GroupedCountRow>());
        Assert.Equal(local.Rows<MonthlyCountRow>(), remote.Rows<MonthlyCountRow>());
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Credentials_reach_neither_output_nor_results_and_a_load_asks_for_the_local_store(
        string engine
    )
    {
        const string WrongPassword = "wrong-secret";
        var source = TestWarehouse.Create(
            engine,
            TestWarehouse.Typed,
            RandomCsv(seed: 84, policies: 500)
        );
        using var workspace = new Workspace($"{{ {source} }}");

        var good = workspace.Lapse("run", "--log-format", "json").Succeeded();
        var withWrongPassword = new Executable(
            workspace.Root,
            Executable.Lapse,
            ["run"],
            new() { ["LAPSE_SOURCE_PASSWORD"] = WrongPassword }
        );
        var bad = withWrongPassword.Failed(ExitCode.Failed, "no counts were stored");

        var stored = File.ReadAllText(workspace["data/results.db"], Encoding.Latin1);
        var seen = good.Output + good.Errors + bad.Errors + stored;
        string[] secrets = [TestWarehouse.Password, TestWarehouse.User, WrongPassword];
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, seen));

        Assert.Equal(["succeeded", "failed"], workspace.Query<string>("SELECT status FROM runs"));
        Refusal.Of(
            () => workspace.LoadText(Workspace.Header),
            ExitCode.Usage,
            "needs the local store"
        );
    }

    [Fact]
    public void A_lost_shard_fails_the_run_though_the_server_is_set_to_skip_it()
    {
        var csv = RandomCsv(seed: 85, policies: 500);
        var source = TestWarehouse.Create(
            "ClickHouse",
            TestWarehouse.Typed,
            csv,
            cluster: "broken"
        );
        using var workspace = new Workspace($"{{ {source} }}");

        AssertFailsAndStoresNothing(workspace, "connection tries failed");
    }

    [Fact]
    public void A_query_that_takes_too_long_fails_the_run()
    {
        const string Sleep = "SELECT * FROM raw WHERE pg_sleep(30) IS NOT NULL";
        var csv = RandomCsv(seed: 86, policies: 10);
        var source = TestWarehouse.Create("PostgreSql", TestWarehouse.Typed, csv, view: Sleep);
        var impatient = source.Replace("\"Host\"", "\"TimeoutSeconds\": 1, \"Host\"");
        using var workspace = new Workspace($"{{ {impatient} }}");

        AssertFailsAndStoresNothing(workspace, "timed out after 1 s");
    }

    [Theory]
    [InlineData("", "cut short")]
    [InlineData("\n9\t9\t0\t0\t0\t1\t0\t0\t0\t0\t0\t0\n", "cut short")]
    [InlineData("5\t5\t0\t0", "cut short")]
    [InlineData(
        "Code: 241, e.displayText() = DB::Exception: Memory limit exceeded\n",
        "Memory limit"
    )]
    public void A_reply_that_ends_early_fails_the_run_though_it_began_with_200(
        string ending,
        string cause
    )
    {
        const string Modes =
            "read_overflow_mode group_by_overflow_mode result_overflow_mode timeout_overflow_mode\n";
        const string Columns = "inception_date\tDate\nlapse_date\tDate\n";

        // Four policies that began on 2020-01-01 and are in force.
        const string GoodCell = "4\t4\t4\t0\t0\t0\t4\t0\t0\t1\t0\t0\t202001\t1\t0\t100\n";

        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        _ = Task.Run(() =>
        {
            AnswerAsClickHouse(server, Modes);
            AnswerAsClickHouse(server, Columns);
            AnswerAsClickHouse(server, GoodCell + ending);
        });

        var port = ((IPEndPoint)server.LocalEndpoint).Port;
        var settings = $$"""
            {
              "Source": {
                "Kind": "ClickHouse",
                "Host": "127.0.0.1",
                "Port": {{port}},
                "Table": "t"
              }
            }
            """;
        using var workspace = new Workspace(settings);

        AssertFailsAndStoresNothing(workspace, cause);
    }

    private static string RandomCsv(int seed, int policies) =>
        RandomBook.Csv(RandomBook.Policies(new Random(seed), policies));

    private static string RowWithOptionalColumns(PlainPolicy policy, int i)
    {
        var lapse = policy.Status == "Death" ? null : policy.Exit;
        DateOnly? death = i % 5 == 0 ? policy.Inception.AddDays(i % 700) : null;
        var birth = policy.Inception.AddDays(-11_000 - i * 3);
        var count = i % 3;
        var segment = i % 2 == 0 ? Odd : "b\\N";
        return $"{policy.Inception:O},{lapse:O},{death:O},{birth:O},{count},{segment}\n";
    }

    private static void AnswerAsClickHouse(TcpListener server, string body)
    {
        using var client = server.AcceptTcpClient();
        var stream = client.GetStream();

        var request = "";
        var buffer = new byte[1 << 16];
        while (!request.EndsWith("TabSeparated", StringComparison.Ordinal))
        {
            var length = stream.Read(buffer);
            request += Encoding.UTF8.GetString(buffer, 0, length);
        }

        stream.Write(Encoding.UTF8.GetBytes($"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}"));
    }

    private static void AssertFailsAndStoresNothing(Workspace workspace, string cause)
    {
        Refusal.Of(() => workspace.Run(), ExitCode.Failed, cause);

        Assert.Equal("failed", workspace.One<string>("SELECT status FROM runs"));
        Assert.Equal(0, workspace.One<int>("SELECT count(*) FROM grouped_counts"));
    }
}
