using System.Text.RegularExpressions;

namespace LapsePipeline.Tests.Wide;

/// <summary>The limit on a run's rows, and the memory that a wide run needs.</summary>
public class SizeTests
{
    private const string BySegment = """ "SegmentBy": ["f0"] """;

    [Fact]
    public void A_study_past_the_limit_is_refused_with_the_setting_that_helps()
    {
        using var workspace = Loaded($""" "RowLimit": 80000, {WideBook.Factors(4)} """);

        Refusal.Of(() => workspace.Run(), ExitCode.Usage, "80,000", "Set Study.Detail to Summary");
        Assert.Equal("failed", workspace.One<string>("SELECT status FROM runs"));

        workspace.Configure(
            Study($""" "RowLimit": 80000, "Detail": "Summary", {WideBook.Factors(4)} """)
        );
        workspace.Run();
        Assert.InRange(WideBook.RowsStored(workspace), 1, 40_000);
    }

    [Fact]
    public void A_summary_is_not_offered_where_it_would_not_help()
    {
        using var workspace = Loaded(""" "RowLimit": 10 """);

        var refusal = Refusal.Of(() => workspace.Run(), ExitCode.Usage, "Use fewer");
        Assert.DoesNotContain("Set Study.Detail", refusal.Message);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(BySegment)]
    [InlineData(BySegment + """, "Detail": "Summary" """)]
    [InlineData(""" "Models": [{ "Terms": ["age", "entry_year"] }] """)]
    [InlineData(""" "Distributions": ["weibull"], "IntervalMonths": 1 """)]
    [InlineData(""" "IntervalMonths": 1, "ObservationStart": "2025-07-01" """)]
    public void The_estimate_is_within_a_factor_of_two_of_the_rows_stored(string study)
    {
        using var workspace = Loaded($""" "RowLimit": 1, {study} """);
        var refusal = Refusal.Of(() => workspace.Run(), ExitCode.Usage);
        var stated = Regex.Match(refusal.Message, "about ([0-9,]+) rows").Groups[1].Value;

        workspace.Configure(Study(study));
        workspace.Run();

        Assert.InRange(double.Parse(stated) / WideBook.RowsStored(workspace), 0.5, 2);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_rows_of_many_segments_need_not_fit_in_memory()
    {
        const int HeapBytes = 96 << 20;
        using var workspace = new Workspace(
            Study($""" "Distributions": ["weibull", "lognormal"], {BySegment} """)
        );
        workspace.Load(WideBook.Write(workspace, policies: 60_000, columns: 1, levels: 300));

        RunInHeap(workspace, HeapBytes);

        Assert.Equal(301, workspace.One<int>("SELECT count(DISTINCT segment) FROM models"));

        // In memory, a row takes more bytes than this on average.
        Assert.InRange(100 * WideBook.RowsStored(workspace), HeapBytes, long.MaxValue);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_flexible_fit_of_hundreds_of_groups_needs_no_row_for_each_cell()
    {
        using var workspace = new Workspace(Study(WideBook.Factors(6)));
        workspace.Load(WideBook.Write(workspace, policies: 8000, columns: 6, levels: 3));

        RunInHeap(workspace, bytes: 160 << 20);

        var status = "SELECT DISTINCT status FROM models WHERE distribution = 'flexible'";
        Assert.Equal("fitted", workspace.One<string>(status));
    }

    private static void RunInHeap(Workspace workspace, int bytes)
    {
        var cap = new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = $"{bytes:X}" };
        using var run = new Executable(workspace.Root, Executable.Lapse, ["run"], cap);
        run.Succeeded();
    }

    private static string Study(string entries) => $$"""{ "Study": { {{entries}} } }""";

    private static Workspace Loaded(string study)
    {
        var workspace = new Workspace(Study(study));
        workspace.Load(WideBook.Write(workspace, policies: 6000, columns: 4, levels: 4));
        return workspace;
    }
}
