using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Tests.Actuarial;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Cycle;

public class LateReportTests
{
    private static readonly DelayedBook Book = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    [Trait("Category", "Slow")]
    public void The_delay_is_learnt_from_loads_or_from_reported_dates(bool hasLoads)
    {
        using var workspace = hasLoads
            ? Book.LoadedMonthly(months: 12)
            : Book.LoadedOnce(DelayedBook.End);

        var run = workspace.Run().Run;

        var months = workspace.Rows<LateLapseRow>();
        Assert.Equal(["2024-12-01", "2024-11-01"], months.Select(month => month.Month));
        Near.Absolute(0.5, months[0].ShareReported, 0.03);
        Near.Absolute(0.8, months[1].ShareReported, 0.03);

        // 6% of the year's lapses are missing.
        var yearsLapses = workspace
            .Rows<BasisRecordRow>()
            .Last(row => row.Method == BasisMethod.ThisBasis)
            .ActualLapses;
        Near.Relative(Book.LapsesIn(2024), yearsLapses, 0.015);
        Assert.Matches(
            @"It includes 1\d\d lapses that are expected to be reported late",
            workspace.Lapse("show").Succeeded().Output
        );
        Assert.Contains("Lapses still to be reported", workspace.WriteReport());
        workspace.Lapse("reproduce", $"{run.RunId}").Succeeded();
    }

    [Fact]
    public void The_forecast_the_rate_and_drift_are_those_of_the_complete_book()
    {
        using var late = Book.LoadedOnce(DelayedBook.MonthsBeforeEnd(1));
        late.Run();
        late.LoadText(Book.ExtractAt(DelayedBook.End));
        late.Run();
        using var complete = new DelayedBook(hasDelays: false).LoadedOnce(DelayedBook.End);
        complete.Run();

        const string Rate = "SELECT value FROM latest_rate_changes WHERE part = 'current'";
        const string Forecast =
            "SELECT expected_lapses FROM latest_forecast_totals WHERE months_ahead = 12";
        Near.Relative(complete.One<double>(Rate), late.One<double>(Rate), 0.015);
        Near.Relative(complete.One<double>(Forecast), late.One<double>(Forecast), 0.015);
        Near.Absolute(
            0,
            late.One<double>("SELECT change FROM latest_drift WHERE measure = 'lapses'"),
            0.2
        );
        Assert.DoesNotContain("drift_lapses", late.Codes());
        Assert.Empty(complete.Rows<LateLapseRow>());
    }

    [Fact]
    public void A_replay_and_a_back_test_forecast_what_a_run_did_then()
    {
        using var then = Book.LoadedOnce(DelayedBook.MonthsBeforeEnd(12));
        then.Run();
        var forecast = then.Rows<ForecastTotalRow>()[^1];
        using var now = Book.LoadedOnce(DelayedBook.End);
        now.Run();

        var replay = now.Rows<TrackRecordRow>()[^1];
        using var source = now.Pipeline.OpenSource();
        var backtest = ModelBacktest.Run(
            source,
            now.Pipeline.RunSettings(),
            DelayedBook.MonthsBeforeEnd(12),
            DelayedBook.End,
            default
        )[0];

        Assert.Equal(forecast.Policies, replay.Policies);
        Assert.Equal(forecast.Policies, backtest.Policies);
        Near.Relative(forecast.ExpectedLapses.Value, replay.ExpectedLapses.Value, 0.002);
        Near.Relative(forecast.ExpectedLapses.Value, backtest.ExpectedLapses.Value, 0.002);
        Near.Relative(Book.LapsesAmongInForce(2024), forecast.ExpectedLapses.Value, 0.05);
    }

    [Fact]
    public void Neither_a_bought_block_nor_a_reverted_load_is_a_delay()
    {
        var prompt = new DelayedBook(hasDelays: false);
        using var workspace = prompt.LoadedMonthly(months: 6);
        var wrong = workspace.LoadText(Book.ExtractAt(DelayedBook.End));
        workspace.Pipeline.Revert(wrong.LoadId.Value, default);
        workspace.LoadText(prompt.ExtractAt(DelayedBook.End).Replace("\nP", "\nQ"));

        workspace.Run();

        Assert.Empty(workspace.Rows<LateLapseRow>());
    }

    [Fact]
    public void The_last_months_of_an_old_extract_can_be_left_out()
    {
        using var workspace = Book.LoadedOnce(DelayedBook.End, """ "LeaveOutLastMonths": 2, """);

        Assert.Equal("2024-10-31", workspace.Run().Run.CutOff);
        Assert.Empty(workspace.Rows<LateLapseRow>());
    }

    [Fact]
    public void A_reported_date_outlives_a_file_without_it_and_is_shown()
    {
        using var workspace = new Workspace(
            """{ "Input": { "Columns": { "ReportedDate": "keyed_on" }, "Keep": ["plan"] } }"""
        );
        workspace.LoadText(
            "policy_id,inception_date,lapse_date,keyed_on,plan\nP1,2020-01-01,2021-03-04,2021-05-06,a\nP2,2020-01-01,,,a\n"
        );
        workspace.LoadText("policy_id,plan\nP1,b\n");

        Assert.Contains(
            "2021-05-06",
            workspace.Lapse("policies", "P1", "--json").Succeeded().Output
        );
    }
}
