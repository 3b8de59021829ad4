using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Store;

/// <summary>
/// release-1.1.0.zip holds a generated book after three monthly loads of period rows and an
/// erasure, with two runs of the default models. Product b is a thin segment. The expected figures
/// are those that the release prints.
/// </summary>
public sealed class SecondReleaseTests : IDisposable
{
    private readonly Workspace _workspace = Workspace.Unzipped("release-1.1.0.zip");

    public void Dispose() => _workspace.Dispose();

    [Fact]
    [Trait("Category", "Slow")]
    public void Its_run_is_reproduced_with_the_corrections_named()
    {
        var report = _workspace.Lapse("reproduce", "2", "--json").Json;

        var corrections = report.GetProperty("corrections").EnumerateArray();
        Assert.True(report.GetProperty("agrees").GetBoolean());
        Assert.Equal(
            ["flexible_tail", "level_adjustment", "mean_limits", "renewal_timing"],
            corrections.Select(correction => correction.GetProperty("name").GetString()).Order()
        );
    }

    [Theory]
    [InlineData("product=a", "score=Low", "0.27108194", "22.954616")]
    [InlineData("product=b", "score=High", "0.19539118", "25.355358")]
    [Trait("Category", "Slow")]
    public void Its_run_still_predicts(
        string product,
        string score,
        string chance,
        string medianLower
    )
    {
        var prediction = _workspace
            .Lapse("predict", product, score, "--duration", "10", "--json")
            .Json;

        Near.Printed(chance, prediction.GetProperty("lapse_probability").GetDouble());
        Near.Printed(medianLower, prediction.GetProperty("remaining_median_lower").GetDouble());
    }

    [Fact]
    public void Its_run_is_shown_and_reported()
    {
        var summary = _workspace.Lapse("show").Succeeded().Output;

        Assert.Contains("46.78 (35.91 to 47.56)", summary);
        Assert.Contains("Lapses, next 12 months: 243", summary);
        Assert.Contains("1,064 now in force, before any new business. Likely 202 to 295.", summary);
        Assert.Contains("202 to 295", _workspace.WriteReport());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Each_load_opens_whole_and_the_erased_policy_stays_erased()
    {
        int[] versions = [1, 2, 3];
        var books = Array.ConvertAll(versions, version => _workspace.Book(version));

        Assert.Equal([1719, 1763, 1799], books.Select(book => book.Count));
        Assert.DoesNotContain(books.SelectMany(book => book), policy =>
            policy.StartsWith("P8 ", StringComparison.Ordinal)
        );
        Assert.Contains("'lapse erase' has taken 1", _workspace.Lapse("reproduce", "1").Output);
    }
}
