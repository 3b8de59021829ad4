using System.Diagnostics;
using LapsePipeline.Store;

namespace LapsePipeline.Tests.Store;

/// <summary>
/// Loads that a release stored get dates, and their values become each policy's history.
/// </summary>
public class HistoryMigrationTests
{
    private const string Policies = "data/policies.db";

    public static TheoryData<string> Releases => ["release-1.0.0.zip", "release-1.1.0.zip"];

    [Theory]
    [MemberData(nameof(Releases))]
    public void Each_load_is_dated_by_the_end_of_its_data(string release)
    {
        using var workspace = Workspace.Unzipped(release);
        var ends = workspace.Query<string>(
            "SELECT latest_date FROM versions ORDER BY version",
            Policies
        );

        using var store = PolicyStore.OpenExisting(workspace.Pipeline.Data);

        Assert.Equal(ends[0], store.Book().FirstAsAt);
        Assert.Equal(ends.Max(), store.Book().ExtractDates.Split(' ')[^1]);
    }

    /// <summary>
    /// release-1.1.0-switches.zip has three monthly extracts. X pays by cash in the first two and
    /// by debit in the third, and Y is new in the second. A fourth, where X pays by card, was
    /// reverted.
    /// </summary>
    [Fact]
    [Trait("Category", "Slow")]
    public void Values_that_loads_overwrote_become_history()
    {
        using var workspace = Workspace.Unzipped("release-1.1.0-switches.zip");

        List<string> Timeline(params string[] arguments) =>
            History.StoredHistoryTests.Timeline(workspace, arguments);

        Assert.Equal(["2024-01-31 cash", "2024-03-31 debit"], Timeline("X"));
        Assert.Equal(["2024-02-29 cash"], Timeline("Y"));
        Assert.Equal(["2024-01-31 cash"], Timeline("X", "--load", "2"));
        Assert.Equal("2024-04-30 card", Timeline("X", "--load", "4")[^1]);

        workspace.Lapse("revert", "3").Succeeded();
        Assert.Equal(["2024-01-31 cash"], Timeline("X"));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(Releases))]
    public void A_migration_that_is_killed_is_done_again_whole(string release)
    {
        const int Kills = 10;
        using var undisturbed = Workspace.Unzipped(release);
        var stopwatch = Stopwatch.StartNew();
        undisturbed.Lapse("policies").Succeeded();
        var duration = stopwatch.Elapsed;

        for (var kill = 1; kill <= Kills; kill++)
        {
            using var workspace = Workspace.Unzipped(release);
            using var process = workspace.Start("policies");
            Thread.Sleep(duration * kill / Kills);
            process.Kill();
            process.Wait();

            Assert.Equal(undisturbed.Book(), workspace.Book());
            Assert.Equal(undisturbed.Book(version: 1), workspace.Book(version: 1));
            Assert.Equal(["ok"], workspace.Query<string>("PRAGMA integrity_check", Policies));
        }
    }
}
