using System.Text;
using LapsePipeline.Tests.Operations;

namespace LapsePipeline.Tests.Platform;

public class InboxTests
{
    private const string WithAmounts =
        """{ "Input": { "Columns": { "Amount": "amount" } }, "Study": { "Distributions": ["weibull"] } }""";

    // It stalls two digits into an amount of 54000.
    private const string Start =
        "policy_id,inception_date,lapse_date,amount\nA,2020-01-01,2021-03-01,100\nB,2020-02-01,,54";
    private const string Rest = "000\nC,2020-03-01,2025-12-31,300\n";

    [Fact]
    public void A_file_that_is_still_open_waits_until_it_is_closed()
    {
        Assert.SkipWhen(OperatingSystem.IsMacOS(), "macOS does not say which files are open");
        using var workspace = new Workspace(WithAmounts);
        using var worker = new WorkerOnFakeClock(workspace);
        using (
            var upload = new FileStream(
                workspace.Write("inbox/book.csv", Start),
                FileMode.Append,
                FileAccess.Write,
                FileShare.ReadWrite
            )
        )
        {
            worker.TakeInbox();
            Assert.Empty(workspace.Book());
            upload.Write(Encoding.UTF8.GetBytes(Rest));
        }

        worker.TakeInbox();

        Assert.Contains("B 2020-02-01 InForce $54000", workspace.Book());
    }

    [Fact]
    public void A_file_that_grows_in_done_is_withdrawn_at_once_and_loaded_again()
    {
        using var workspace = new Workspace(WithAmounts);
        using var worker = new WorkerOnFakeClock(workspace);
        workspace.Write("inbox/book.csv", Start);
        worker.TakeInbox();
        Assert.Single(workspace.ShownRun());

        File.AppendAllText(workspace["inbox/done/book.csv"], Rest);
        worker.StepAfter(TimeSpan.FromSeconds(1));

        Assert.Empty(workspace.ShownRun());
        Assert.Empty(workspace.Book());
        Assert.False(File.Exists(workspace["data/report.html"]));
        Assert.Contains("inbox_file_grew", workspace.StatusCodes());

        worker.TakeInbox();

        Assert.Equal(3, workspace.Book().Count);
        Assert.Contains("B 2020-02-01 InForce $54000", workspace.Book());
        Assert.Single(workspace.ShownRun());
        Assert.DoesNotContain("inbox_file_grew", workspace.StatusCodes());
    }

    [Fact]
    public void A_file_that_grows_under_a_later_load_goes_to_failed()
    {
        using var workspace = new Workspace(WithAmounts);
        using var worker = new WorkerOnFakeClock(workspace);
        workspace.Write("inbox/book.csv", Start);
        worker.TakeInbox();
        workspace.LoadText("policy_id,inception_date,lapse_date,amount\nD,2020-01-01,,1\n");

        File.AppendAllText(workspace["inbox/done/book.csv"], Rest);
        worker.TakeInbox();

        Assert.Contains(
            "Later loads",
            File.ReadAllText(workspace["inbox/failed/book.csv.reason.txt"])
        );
        Assert.Contains("inbox_file_grew", workspace.StatusCodes());
    }

    [Theory]
    [InlineData("book.csv.done")]
    [InlineData("book.done")]
    public void With_a_marker_setting_a_file_waits_for_its_marker_which_serves_once(string marker)
    {
        using var workspace = new Workspace(MonthlyBook.Settings("\"InboxMarker\": \".done\","));
        using var worker = new WorkerOnFakeClock(workspace);
        workspace.Drop("a-note.txt", "It has no marker, and holds nothing up.");
        workspace.Drop("book.csv", MonthlyBook.Whole(11));
        worker.TakeInbox();
        Assert.Empty(workspace.Book());

        workspace.Drop(marker, "");
        worker.TakeInbox();

        Assert.Equal(MonthlyBook.Rows(11).Count, workspace.Book().Count);
        Assert.Equal([workspace["inbox/a-note.txt"]], Directory.GetFiles(workspace["inbox"]));
    }

    [Fact]
    public void Without_the_setting_a_marker_is_still_no_extract()
    {
        using var workspace = new Workspace(MonthlyBook.Settings());
        using var worker = new WorkerOnFakeClock(workspace);
        workspace.Drop("book.csv", MonthlyBook.Whole(11));
        workspace.Drop("book.csv.done", "");

        worker.TakeInbox();

        Assert.Equal(
            ["book.csv"],
            Directory
                .GetFiles(workspace["inbox"], "*", SearchOption.AllDirectories)
                .Select(Path.GetFileName)
        );
    }

    [Fact]
    public void One_file_can_be_accepted_and_the_next_of_its_name_is_judged_afresh()
    {
        using var workspace = new Workspace(MonthlyBook.Settings());
        workspace.LoadText(MonthlyBook.Whole(10));
        using var worker = new WorkerOnFakeClock(workspace);
        workspace.Drop("book.csv", MonthlyBook.LapsesAsDeaths(11));
        worker.TakeInbox();
        Assert.Contains(
            "\"past_rewritten\" in a file book.csv.accept",
            File.ReadAllText(workspace["inbox/failed/book.csv.reason.txt"])
        );

        workspace.Drop("book.csv.accept", "past_rewritten\r\n");
        File.Move(workspace["inbox/failed/book.csv"], workspace["inbox/book.csv"]);
        worker.TakeInbox();
        Assert.DoesNotContain(workspace.Book(), policy => policy.Contains("Lapsed"));

        workspace.Drop("book.csv", MonthlyBook.Whole(12));
        worker.TakeInbox();
        Assert.True(File.Exists(workspace["inbox/failed/book.csv"]));
    }

    [Fact]
    public void The_status_notices_a_file_that_waits_and_one_in_a_subfolder()
    {
        using var workspace = new Workspace(MonthlyBook.Settings());
        using var worker = new WorkerOnFakeClock(workspace);
        File.SetLastWriteTimeUtc(
            workspace.Write("inbox/book.csv.part", "x"),
            new DateTime(2020, 1, 1)
        );
        Directory.CreateDirectory(workspace["inbox/empty"]);
        worker.TakeInbox();
        Assert.DoesNotContain(workspace.StatusCodes(), code =>
            code.StartsWith("inbox", StringComparison.Ordinal)
        );

        workspace.Write("inbox/2026/01/book.csv", "x");
        worker.StepAfter(TimeSpan.FromHours(2));

        Assert.Equal(
            ["inbox_waiting", "inbox_subfolder"],
            workspace
                .StatusCodes()
                .Where(code => code.StartsWith("inbox", StringComparison.Ordinal))
        );
    }
}
