using System.Text.RegularExpressions;
using LapsePipeline.Generation;

namespace LapsePipeline.Tests.Outputs;

public class ReportTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void Degenerate_books_and_fifty_segments_all_give_a_report()
    {
        using var workspace = new Workspace(
            """
            { "Study": { "SegmentBy": ["branch"], "Distributions": ["weibull", "grouped_ph"] } }
            """
        );
        var book = workspace.Simulate("book.csv", new Simulation { Policies = 6000 });
        workspace.LoadText(string.Join('\n', File.ReadAllLines(book).Select(WithBranch)));

        workspace.Run("2015-01-01");
        Assert.Contains("No model could be fitted", workspace.WriteReport());

        workspace.Run("2024-12-31");
        workspace.Run();
        var report = workspace.WriteReport();
        Assert.Equal(50, Regex.Count(report, "<details class=\"segment\">"));
        Assert.DoesNotMatch("NaN|∞|Infinity", report);

        var ids = Regex
            .Matches(report, " id=\"([^\"]+)\"")
            .Select(id => id.Groups[1].Value)
            .ToList();
        Assert.Equal(ids.Count, ids.Distinct().Count());
    }

    [Fact]
    public void The_first_finding_is_about_everyone_even_where_the_baseline_is_of_age_zero()
    {
        using var workspace = Workspace.Demo(
            """ "Distributions": ["weibull"], "Models": [{ "Terms": ["trend(age)"] }], """
        );
        workspace.Run();
        var report = workspace.WriteReport();

        Assert.Contains("a policy with the value 0", report);

        var staying = workspace
            .Query<double>(
                "SELECT 1 - 1.0 * lapses / at_risk FROM latest_monthly_counts "
                    + "WHERE risk_group = 'baseline'"
            )
            .Aggregate(1.0, (share, month) => share * month);
        var wholePercent = Math.Floor(100 * (1 - staying));
        Assert.Contains(
            $"There is no median yet. By month 37, {wholePercent}% had lapsed.",
            report
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_report_opens_in_chromium_with_no_errors_and_no_requests()
    {
        var chromium = Executable.Require("chromium");
        using var workspace = Workspace.Demo();
        workspace.Run("2000-06-30");
        workspace.Run();
        var report = workspace.WriteReport();

        var (page, console) = Open(chromium, workspace, "report.html");
        Assert.Empty(console);

        AssertDrawn(page, workspace);
        Assert.DoesNotMatch("(src|href)=\"(?!#|data:)", page);

        // The page's own policy forbids every fetch, and the browser reports each attempt on the
        // console. The control proves that.
        workspace.Write("control.html", report.Replace("<h1>", "<img src=\"missing.png\"><h1>"));
        Assert.NotEmpty(Open(chromium, workspace, "control.html").Console);
    }

    // Fifty branches, from a policy or two in the first to over two hundred in the last.
    private static string WithBranch(string line, int row)
    {
        if (row == 0)
            return $"{line},branch";

        var branch = (int)(50 * Math.Pow(row / 6001.0, 0.45));
        return $"{line},{branch}";
    }

    // What the stored tables have is drawn, and what is drawn has its figures beneath it.
    private static void AssertDrawn(string page, Workspace workspace)
    {
        var tablesAndCharts = new Dictionary<string, string>
        {
            ["assumptions"] = "Assumptions",
            ["experience"] = "Actual against expected",
            ["life_table"] = "Survival by risk group",
            ["monthly_counts"] = "Observed and fitted, month by month",
            ["indices"] = "Who lapses: indices",
            ["lifetimes"] = "How long policies last: medians",
            ["grouped_counts"] = "Lapse rate by entry month and duration",
            ["models"] = "Model comparison",
            ["calendar_effects"] = "The level of lapses over time",
            ["forecasts"] = "Forecast",
        };
        foreach (var (table, chart) in tablesAndCharts)
        {
            Assert.NotEqual(0, workspace.One<int>($"SELECT count(*) FROM latest_{table}"));
            Assert.Contains($"<svg role=\"img\" aria-label=\"{chart}\"", page);
        }

        var charts = Regex.Matches(page, "<svg role=\"img\".*?</svg>", RegexOptions.Singleline);
        Assert.All(charts, chart =>
            Assert.Matches("<(polyline|polygon|rect|ellipse|path) ", chart.Value)
        );

        var charted = page.Split("<section>")
            .Where(section => section.Contains("<svg role=", StringComparison.Ordinal));
        Assert.All(charted, section => Assert.Contains("<details class=\"data\">", section));
    }

    private static (string Page, List<string> Console) Open(
        string chromium,
        Workspace workspace,
        string file
    )
    {
        List<string> arguments =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--enable-logging=stderr",
            $"--user-data-dir={workspace["profile"]}",
        ];
        if (Environment.IsPrivilegedProcess)
            arguments.Add("--no-sandbox");

        arguments.AddRange("--dump-dom", new Uri(workspace[file]).AbsoluteUri);

        var browser = new Executable(workspace.Root, [chromium], [.. arguments]).Succeeded();
        var log = browser.Errors.Split('\n');
        var console = log.Where(line => line.Contains(":CONSOLE", StringComparison.Ordinal));
        return (browser.Output, [.. console]);
    }
}
