using LapsePipeline.Running;

namespace LapsePipeline.Tests.Operations;

/// <summary>Which runs are kept, and which of the inbox's files.</summary>
public class RetentionTests
{
    // Runs 1 to 7. January's last is run 2, since run 3 has an earlier cut-off.
    private static readonly string[] CutOffs =
    [
        "2000-01-31",
        "2000-01-31",
        "2000-01-15",
        "2000-02-29",
        "2001-01-31",
        "2001-01-31",
        "2001-01-31",
    ];

    [Theory]
    [InlineData("", new[] { 1, 2, 3, 4, 5, 6, 7 })]
    [InlineData(""" "KeepRuns": 3 """, new[] { 5, 6, 7 })]
    [InlineData(""" "KeepRuns": 3, "KeepMonths": 120 """, new[] { 2, 4, 5, 6, 7 })]
    [InlineData(""" "KeepRuns": 2, "KeepMonths": 2 """, new[] { 4, 6, 7 })]
    [InlineData(""" "KeepMonths": 120 """, new[] { 2, 4, 7 })]
    [Trait("Category", "Slow")]
    public void Runs_are_kept_by_number_and_by_cut_off_month(string worker, int[] kept)
    {
        using var workspace = new Workspace(SmallBook.Settings(worker));
        workspace.LoadText(SmallBook.Extract);
        foreach (var cutOff in CutOffs)
            workspace.Run(cutOff, force: true);

        Assert.Equal(kept, workspace.Query<int>("SELECT run_id FROM runs ORDER BY 1"));
        Assert.Equal(kept, workspace.Query<int>("SELECT DISTINCT run_id FROM models ORDER BY 1"));
    }

    [Fact]
    public void A_withdrawn_run_does_not_take_a_months_place()
    {
        using var workspace = new Workspace(SmallBook.Settings(""" "KeepMonths": 2 """));
        workspace.LoadText(SmallBook.Extract);
        workspace.Run("2000-01-31");
        workspace.Run("2000-12-31");
        var request = new RunRequest("test", new DateOnly(2000, 2, 29), WithdrawsLater: true);
        workspace.Pipeline.Run(request, default);

        Assert.Equal([1, 3], workspace.Query<int>("SELECT run_id FROM runs ORDER BY 1"));
    }

    [Fact]
    public void A_loaded_file_is_kept_for_its_days_from_loading_across_a_restart()
    {
        using var workspace = new Workspace(SmallBook.Settings(""" "KeepDoneDays": 30 """));
        var old = workspace.Write("inbox/book.csv", SmallBook.Extract);
        File.SetLastWriteTimeUtc(old, new DateTime(2001, 5, 1, 0, 0, 0, DateTimeKind.Utc));
        workspace.Write("inbox/bad.csv", "not an extract");
        using (var first = new WorkerOnFakeClock(workspace))
            first.TakeInbox();

        using var worker = new WorkerOnFakeClock(workspace);
        worker.StepAfter(TimeSpan.FromDays(29));
        workspace.Write("inbox/book.csv", SmallBook.Extract);
        worker.TakeInbox();
        Assert.Equal(["book.2.csv", "book.csv"], Names(workspace, "done"));

        worker.StepAfter(TimeSpan.FromDays(1));
        Assert.Equal(["book.2.csv"], Names(workspace, "done"));
        Assert.Equal(["bad.csv", "bad.csv.reason.txt"], Names(workspace, "failed"));
    }

    [Theory]
    [InlineData("", 0, 1)]
    [InlineData("", 4000, 1)]
    [InlineData(""" "KeepDoneDays": 0 """, 0, 0)]
    public void Done_keeps_everything_by_default_and_nothing_with_no_days(
        string settings,
        int days,
        int files
    )
    {
        using var workspace = new Workspace(SmallBook.Settings(settings));
        workspace.Write("inbox/book.csv", SmallBook.Extract);
        using var worker = new WorkerOnFakeClock(workspace);
        worker.TakeInbox();
        worker.StepAfter(TimeSpan.FromDays(days));

        Assert.Equal(10_077, workspace.Book().Count);
        Assert.Equal(files, Names(workspace, "done").Count);
    }

    [Theory]
    [InlineData("KeepMonths", 0)]
    [InlineData("KeepDoneDays", -1)]
    [InlineData("KeepDoneDays", int.MaxValue)]
    public void A_retention_that_makes_no_sense_is_refused(string key, int value)
    {
        using var workspace = new Workspace(SmallBook.Settings($"\"{key}\": {value}"));

        Refusal.Of(() => workspace.Settings(), ExitCode.Usage, $"Worker.{key}", "Leave it out");
    }

    private static List<string> Names(Workspace workspace, string folder)
    {
        var files = Directory.GetFiles(workspace[$"inbox/{folder}"]);
        return [.. files.Select(Path.GetFileName).Order(StringComparer.Ordinal)];
    }
}
