namespace LapsePipeline.Tests.Intake;

/// <summary>
/// Files of 3,000 generated policies, written by arrow-rs, DuckDB and SheetJS, against their CSV
/// twin.
/// </summary>
public class TypedFileTests
{
    private const string AllColumns = """
        "Input": { "Columns": { "Amount": "amount" } },
        "Study": { "Factors": [{ "Name": "product" }] }
        """;

    private const string Johannesburg = """ "Worker": { "TimeZone": "Africa/Johannesburg" } """;
    private const string NewYork = """ "Worker": { "TimeZone": "America/New_York" } """;

    [Theory]
    [InlineData("dates-1904.xlsx")]
    [InlineData("strict.xlsx")]
    [InlineData("delta-dates.parquet")]
    [InlineData("infinite-date.parquet")]
    [Trait("Category", "Slow")]
    public void A_typed_file_equals_its_twin_whatever_the_zone(string file)
    {
        Assert.Equal(Twin(), Book(file, $"{{ {AllColumns} }}"));
        Assert.Equal(Twin(), Book(file, $"{{ {AllColumns}, {NewYork} }}"));
    }

    [Fact]
    public void Midnights_in_a_zone_equal_the_twin_in_that_zone()
    {
        var book = Book("johannesburg-midnights.parquet", $"{{ {AllColumns}, {Johannesburg} }}");
        Assert.Equal(Twin(), book);
    }

    [Fact]
    public void One_bad_date_sets_aside_only_its_row()
    {
        using var workspace = new Workspace($"{{ {AllColumns} }}");
        workspace.Load(Fixture("one-bad-date.parquet"));

        var reject = Assert.Single(workspace.Rejects());
        Assert.Equal("P7", reject.PolicyId);
        Assert.Equal(9, reject.Line);
        Assert.Contains("20210-01-01", reject.Message);

        var others = Twin().Where(policy => !policy.StartsWith("P7 ", StringComparison.Ordinal));
        Assert.Equal(others, workspace.Book());
    }

    [Theory]
    [InlineData("booleans-plain.parquet")]
    [InlineData("booleans-rle.parquet")]
    public void Booleans_equal_the_twins_in_either_encoding(string file)
    {
        var expected = File.ReadLines(Fixture("twin.csv")).Skip(1).Select(WithFlags);
        var book = Book(file, File.ReadAllText(Fixture("booleans.json")));
        Assert.Equal(expected.Order(StringComparer.Ordinal), book);
    }

    internal static string Fixture(string file) =>
        Repository.File($"tests/LapsePipeline.Tests/Fixtures/typed/{file}");

    // A line of the twin, as it is stored when a flag says whether it lapsed.
    private static string WithFlags(string line)
    {
        var fields = line.Split(',');
        var outcome = fields[3] == "Lapsed" ? $"Lapsed {fields[2]}" : "InForce";
        var smoker = fields[8].ToUpperInvariant();
        return $"{fields[0]} {fields[1]} {outcome} {smoker}";
    }

    private static List<string> Twin() => Book("twin.csv", $"{{ {AllColumns} }}");

    private static List<string> Book(string file, string settings)
    {
        using var workspace = new Workspace(settings);
        Assert.Equal(0, workspace.Load(Fixture(file)).Rejected);

        var book = workspace.Book();
        Assert.Equal(3_000, book.Count);
        return book;
    }
}
