using LapsePipeline.Drivers;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;
using static LapsePipeline.Tests.Drivers.DriverReadings;

namespace LapsePipeline.Tests.Drivers;

public class DriversCommandTests
{
    private const string Escapes = "\u001B[2J\u009B2J\u0007\u202E";

    [Fact]
    [Trait("Category", "Slow")]
    public void What_is_printed_can_be_pasted_and_run_and_steers_no_terminal()
    {
        using var workspace = new Workspace();
        var random = new Random(1);
        var book = new PlantedBook(1, 10_000)
            .With("payment", policy => policy.PaysMonthly ? $"m\\{Escapes}" : "annual")
            .With("age", policy => random.Next(20) == 0 ? "" : policy.Age)
            .With("region", policy => policy.Region < 11 ? $"R{Escapes}{policy.Region}" : Rare())
            .With($"gone{Escapes}", policy => policy.HasLapsed ? Escapes : "");
        string Rare() => $"X{random.Next(300)}";
        workspace.Write("book.csv", book.Text().Replace(",payment,", $",pay (mode){Escapes},"));
        workspace.Lapse("load", "book.csv").Succeeded();

        var printed = workspace.Lapse("drivers", "book.csv").Succeeded().Output;
        var json = workspace.Lapse("drivers", "book.csv", "--json");
        var factors = printed[printed.IndexOf("\"Factors\": [", StringComparison.Ordinal)..];
        workspace.Configure($$"""{ "Study": { {{factors}} "Distributions": ["weibull"] } }""");
        workspace.Lapse("run", "book.csv").Succeeded();

        Assert.DoesNotMatch("[\u001B\u009B\u0007\u202E]", printed + json.Output);
        Assert.Equal(
            "driver",
            json.Json.GetProperty("ranking")[0].GetProperty("finding").GetString()
        );
        var groups = workspace.Query<string>("SELECT DISTINCT risk_group FROM lifetimes");
        Assert.Contains("region=(other)", groups);
        Assert.Contains($"region=R{Escapes}3", groups);
        Assert.Contains("age=(missing)", groups);
        Assert.Contains($"column_1=m\\{Escapes}", groups);
    }

    [Fact]
    public void Examining_an_extract_leaves_nothing_behind()
    {
        using var workspace = new Workspace();
        var path = workspace.Write("book.csv", new PlantedBook(2).Text());

        workspace.Pipeline.FindDrivers(path, new(), cutOff: null, default);

        Assert.Equal(
            [path, workspace["lapse.json"]],
            Directory.GetFileSystemEntries(workspace.Root).Order()
        );
    }

    [Fact]
    public void The_stored_book_is_read_beside_a_writer_and_the_columns_it_lacks_are_named()
    {
        using var workspace = new Workspace("""{ "Input": { "Keep": ["payment"] } }""");
        workspace.LoadText(new PlantedBook(3).Text());
        using var writer = workspace.Pipeline.Lock("a load", default);

        var report = Stored(workspace);

        Assert.Equal(["age", "payment"], report.Drivers());
        Assert.Equal([new ColumnNote("region", "is not stored")], report.Skipped);
    }

    [Fact]
    public void The_stored_book_needs_no_extract()
    {
        using var workspace = new Workspace();
        workspace.LoadText(new PlantedBook(3).Text());
        File.Delete(workspace["extract.csv"]);

        Assert.Equal(["age"], Stored(workspace).Drivers());
    }

    [Fact]
    public void The_amount_is_a_candidate()
    {
        var book = new PlantedBook(4).With("age", policy => 1_000.5 * policy.Age);

        var report = Examine(book.Text().Replace(",age,", ",sum_assured,"));

        Assert.Equal(["payment", "region", "sum_assured"], report.Drivers());
    }

    [Fact]
    public void Without_policies_the_error_says_to_give_a_file()
    {
        using var workspace = new Workspace();

        Refusal.Of(() => Stored(workspace), ExitCode.Usage, "'lapse drivers FILE'");
    }

    [Fact]
    public void A_warehouse_is_refused()
    {
        using var workspace = new Workspace();
        var pipeline = workspace.Pipeline;
        pipeline.Settings.Source.Kind = SourceKind.PostgreSql;

        void Find() => pipeline.FindDrivers(path: null, new(), cutOff: null, default);

        Refusal.Of(Find, ExitCode.Usage, "without a FILE", "warehouse");
    }

    [Theory]
    [InlineData("P1,2020-01-01,,29,Low\n")]
    [InlineData("P1,2026-01-02,,29,Low\n")]
    public void A_book_without_lapses_is_refused(string row) =>
        Refusal.Of(() => Examine(Workspace.Header + row), ExitCode.Usage, "0 lapse(s)");

    [Fact]
    public void Other_pools_what_levels_leaves_out_and_blanks_stay_missing()
    {
        var factor = new FactorSettings { Levels = ["a", "b"], Other = "rest" };
        var coder = new LevelCoder(factor, isSegment: false);
        string[] values = ["B", "c", "rest", ""];

        var labels = values.Select(coder.Code).Select(coder.Label);

        Assert.Equal(["b", "rest", "rest", "(missing)"], labels);
    }

    [Theory]
    [InlineData("""{ "Name": "plan", "Other": "rest" }""", "so list Levels")]
    [InlineData("""{ "Name": "plan", "Levels": ["a"], "Other": "A" }""", "Factors[0].Levels")]
    public void Other_needs_levels_and_a_name_of_its_own(string factor, string words)
    {
        using var workspace = new Workspace($$"""{ "Study": { "Factors": [{{factor}}] } }""");

        Refusal.Of(() => workspace.Settings(), ExitCode.Usage, words);
    }

    private static DriverReport Stored(Workspace workspace) =>
        workspace.Pipeline.FindDrivers(path: null, new(), cutOff: null, default);
}
