using System.Text.Json;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Reporting.Policies;
using LapsePipeline.Store;
using LapsePipeline.Tests.Store;
using static LapsePipeline.Tests.People.SmallBook;

namespace LapsePipeline.Tests.People;

public sealed class PoliciesTests : IDisposable
{
    private static readonly string[] Book =
    [
        "policy_id,inception_date,exit_date,status,policies,amount,age,score",
        "007,2019-05-05,2020-01-01,lapsed,1,,50,",
        $"{Ann},2020-01-31,2021-02-28,lapsed,1,1200.5,30,Low",
        $"{Bob},2020-03-01,,in_force,1,80,41,High",
    ];

    private readonly Workspace _workspace = WithHistory();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void A_history_names_the_load_or_revert_behind_each_revision()
    {
        var found = _workspace.Lapse("policies", Bob, Ann, "nobody", "--json").Json;

        var policies = found.GetProperty("policies");
        Assert.Equal(["added by 1: in_force", "changed by 2: lapsed"], History(policies[0]));
        Assert.Equal(
            ["added by 1: in_force", "removed by 3", "added by revert of 3: in_force"],
            History(policies[1])
        );
        Assert.Equal("nobody", found.GetProperty("not_found")[0].GetString());
    }

    [Fact]
    public void A_history_stops_at_the_load_that_is_asked_for()
    {
        var printed = _workspace.Lapse("policies", Bob, "--load", "3").Succeeded().Output;

        Assert.Contains($"Policy '{Bob}', no longer in the book", printed);
        Assert.Matches("load 1 .* added +2020-03-01 +in_force +1 +80 +41 +High", printed);
        Assert.DoesNotContain("revert", printed);
    }

    [Fact]
    public void An_id_finds_its_own_spells_alone()
    {
        using var workspace = WithSpells();
        using var store = PolicyStore.OpenExisting(workspace.Pipeline.Data);

        var found = PolicyLookup.Of(store, store.Book(), new PolicyIds(["M7"]), default);

        Assert.Equal(["M7@2019-01-01", "M7@2021-03-01"], found.Policies.Select(p => p.PolicyId));
    }

    [Theory]
    [InlineData("book.csv")]
    [InlineData("book.parquet")]
    public void The_book_is_written_in_order_for_its_owner_alone(string file)
    {
        _workspace.Write(file, "An earlier file, which anyone may read.");

        Export(file);

        Assert.Equal(Book, Read(file));
        if (!OperatingSystem.IsWindows())
        {
            var ownerAlone = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            Assert.Equal(ownerAlone, File.GetUnixFileMode(_workspace[file]));
        }
    }

    [Fact]
    public void An_earlier_book_is_written_as_a_table_that_sql_can_read()
    {
        _workspace.Lapse("policies", "--load", "1", "--out", "book.sqlite").Succeeded();

        var inForce = _workspace.Query<string>(
            "SELECT policy_id FROM policies WHERE exit_date IS NULL AND amount > 79",
            "book.sqlite"
        );
        Assert.Equal([Ann, Bob], inForce);
    }

    [Fact]
    public void Only_the_ids_that_are_given_are_written()
    {
        var written = Export("bob.csv", new PolicyIds([Bob, "7"]));

        Assert.Equal([Book[0], Book[3]], Read("bob.csv"));
        Assert.Equal(["7"], written.NotFound);
    }

    [Fact]
    public void A_kept_column_cannot_take_the_place_of_another_or_become_sql()
    {
        using var workspace = new Workspace(
            """{ "Input": { "Keep": ["Policies", "a\"); b"], "Columns": { "Count": "" } } }"""
        );
        workspace.LoadText(
            "policy_id,inception_date,lapse_date,Policies,\"a\"\"); b\"\nP1,2020-01-01,,x,y\n"
        );

        workspace.Lapse("policies", "--out", "book.db").Succeeded();

        var query = """SELECT policies || Policies_2 || "a""); b" FROM policies""";
        Assert.Equal(["1xy"], workspace.Query<string>(query, "book.db"));
    }

    [Theory]
    [InlineData("--out data/policies.db", "own databases")]
    [InlineData("--out book.xlsx", "must end in .csv")]
    [InlineData("--load 9", "There is no load 9.")]
    [InlineData("7", "leading zeros")]
    [InlineData("7 --out book.csv", "nothing was written")]
    [Trait("Category", "Slow")]
    public void A_mistake_is_named_and_writes_nothing(string arguments, string words)
    {
        var before = Directory.GetFiles(_workspace.Root);

        _workspace.Lapse(["policies", .. arguments.Split(' ')]).Failed(ExitCode.Usage, words);

        Assert.Equal(before, Directory.GetFiles(_workspace.Root));
        Assert.Equal(3, _workspace.Book().Count);
    }

    [Theory]
    [InlineData("data/policies.db")]
    [InlineData("data")]
    [Trait("Category", "Slow")]
    public void Someone_who_can_only_read_looks_up_and_exports(string place)
    {
        using var protection = new WriteProtection(_workspace, place);

        Assert.Contains("2021-02-28", protection.Lapse("policies", Ann).Succeeded().Output);
        protection.Lapse("policies", "--out", "book.csv").Succeeded();

        Assert.Equal(Book, Read("book.csv"));
    }

    private static IEnumerable<string> History(JsonElement policy) =>
        policy.GetProperty("history").EnumerateArray().Select(Describe);

    private static string Describe(JsonElement happened)
    {
        var revert = happened.GetProperty("is_revert").GetBoolean() ? "revert of " : "";
        var cause =
            $"{happened.GetProperty("change")} by {revert}{happened.GetProperty("load_id")}";
        var values = happened.GetProperty("values");
        return values.ValueKind == JsonValueKind.Null
            ? cause
            : $"{cause}: {values.GetProperty("status")}";
    }

    private ExportedBook Export(string file, PolicyIds ids = null)
    {
        var data = _workspace.Pipeline.Data;
        using var store = PolicyStore.OpenExisting(data);
        var export = new BookExport(store, store.Book(), ids, default);
        return export.Write(BookFile.At(_workspace[file], data));
    }

    private List<string> Read(string file)
    {
        if (file.EndsWith(".csv", StringComparison.Ordinal))
            return [.. File.ReadLines(_workspace[file])];

        var table = TableFile.Find(_workspace[file], new(), row => row.Contains("status") ? 1 : 0);
        using var reader = table.Open();
        List<string> lines = [string.Join(',', table.Header)];
        while (reader.Read())
            lines.Add(string.Join(',', reader.Fields()));

        return lines;
    }
}
