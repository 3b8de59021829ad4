using LapsePipeline.Deriving.Rows;
using LapsePipeline.Operations;
using LapsePipeline.Results;

namespace LapsePipeline.Tests.Store;

/// <summary>
/// release-1.0.0.zip holds two runs that the first release made of a generated book, with segments,
/// amounts, missing levels and a reference table. Every result table has rows.
/// </summary>
public sealed class ReproductionTests : IDisposable
{
    private const string MoveMedians = "UPDATE lifetimes SET median_months = median_months * 1.01";

    private static readonly Version Next = new(1, 0, 1);

    private static readonly Correction MediansCorrected = new(
        Next,
        "medians",
        "Medians were too long.",
        [new("lifetimes", "median_months")]
    );

    private readonly Workspace _workspace = Workspace.Unzipped("release-1.0.0.zip");

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("1")]
    [InlineData("2")]
    [Trait("Category", "Slow")]
    public void A_run_of_the_first_release_is_reproduced(string runId)
    {
        var report = _workspace.Lapse("reproduce", runId, "--json").Json;
        Assert.True(report.GetProperty("agrees").GetBoolean());
        Assert.StartsWith("1.0.0", report.GetProperty("run_version").GetString());
        Assert.InRange(report.GetProperty("rows_compared").GetInt32(), 1000, 10_000);

        var corrections = report.GetProperty("corrections").EnumerateArray();
        Assert.Equal(
            ["calendar_experience", "calendar_forecast", "credibility", "expected_by_month"],
            corrections.Select(correction => correction.GetProperty("name").GetString()).Order()
        );
    }

    [Fact]
    public void A_year_that_is_no_longer_given_puts_no_other_row_out_of_step()
    {
        Alter(
            """
            UPDATE packed_experience SET year = 2100, row_id = -1
            WHERE row_id = (SELECT max(row_id) FROM packed_experience JOIN labels ON label_id = basis WHERE label = 'calendar_year');
            INSERT INTO parts (result_table, run_id, segment, position, first_row, last_row)
            SELECT result_table, run_id, 'all', -1, -1, -1 FROM parts WHERE result_table = 'experience' ORDER BY last_row DESC LIMIT 1
            """
        );

        Assert.True(Check().Agrees);
    }

    [Fact]
    public void Experience_may_differ_only_in_a_run_whose_chosen_model_does()
    {
        Alter("UPDATE packed_experience SET exposure = exposure * 1.01");
        Assert.Equal(["experience"], Differing(Check()));

        Alter("UPDATE models SET is_chosen = (model = 'overall' AND distribution = 'weibull')");
        var report = Check();

        Assert.True(report.Agrees);
        var correction = Assert.Single(report.Corrections, found => found.Name == "model_choice");
        Assert.Equal(["models", "experience"], correction.Differences.Select(found => found.Table));
    }

    [Fact]
    public void Tables_columns_and_rows_that_a_release_did_not_store_are_not_compared()
    {
        Alter(
            """
            DELETE FROM packed_percentiles;
            UPDATE lifetimes SET mean_months = NULL;
            DELETE FROM packed_experience WHERE basis = (SELECT label_id FROM labels WHERE label = 'policy_year');
            """
        );
        Assert.Equal(["experience", "lifetimes", "percentiles"], Differing(Check()));

        var policyYears = new TablePart("experience")
        {
            Rows = row => row is ExperienceRow { Basis: ExposureConvention.PolicyYear },
        };
        var added = new Addition(
            Next,
            [new("percentiles"), new("lifetimes", "mean_months"), policyYears]
        );
        Assert.Empty(Differing(Check(added)));
    }

    [Fact]
    public void A_corrected_figure_is_reported_by_name_and_the_run_agrees()
    {
        Alter(MoveMedians);
        var report = Check(MediansCorrected);

        Assert.True(report.Agrees);
        var correction = Assert.Single(report.Corrections, found => found.Name == "medians");
        var medians = _workspace.One<long>("SELECT count(median_months) FROM latest_lifetimes");
        Assert.Equal(medians, Assert.Single(correction.Differences).Rows);
    }

    [Fact]
    public void A_correction_does_not_hide_another_difference_in_the_same_row()
    {
        Alter($"{MoveMedians}, lapses = lapses + 1");
        Assert.Equal(["lifetimes"], Differing(Check(MediansCorrected)));
    }

    [Fact]
    public void A_correction_excuses_nothing_in_a_run_that_already_had_it()
    {
        Alter(MoveMedians);
        var asReleased = MediansCorrected with { Release = new Version(1, 0, 0) };
        Assert.Equal(["lifetimes"], Differing(Check(asReleased)));
    }

    private static IEnumerable<string> Differing(ReproductionReport report) =>
        report.Differences.Select(difference => difference.Table).Order();

    private void Alter(string sql)
    {
        using var results = ResultStore.Require(_workspace.Pipeline.Data);
        results.Connection.Execute(sql);
    }

    private ReproductionReport Check(params ResultChange[] further)
    {
        var data = _workspace.Pipeline.Data;
        using var results = ResultStore.Require(data);
        return Reproduction.Check(
            data,
            results,
            results.Succeeded(null),
            default,
            [.. ResultChanges.All, .. further]
        );
    }
}
