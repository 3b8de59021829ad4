using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>Books small enough to work by hand.</summary>
public class FigureCaseTests
{
    [Fact]
    public void A_death_on_an_anniversary_has_no_exposure_and_fails_nothing()
    {
        using var workspace = FigureCase.Run("death-on-anniversary");

        var counts = Drafting.Outcome.StoredIn(workspace);
        Assert.Equal(new Drafting.Outcome(Lapses: 167, OtherExits: 1, InForce: 133), counts);
        Assert.Contains(workspace.Rows<TestRow>(), test => test.Test == Survival.TestKind.Pearson);
    }

    // The last policy dies as its second year opens, so that year has one at risk for no time.
    [Fact]
    [Trait("Category", "Slow")]
    public void A_rate_that_cannot_be_computed_is_absent_and_a_warning_says_why()
    {
        using var workspace = new Workspace(
            """{ "Study": { "OtherExitExposure": "Exact", "IntervalMonths": 12, "Distributions": ["exponential"] } }"""
        );
        workspace.LoadText(
            "id,inception_date,lapse_date,status\n1,2020-01-01,2020-05-05,Lapsed\n2,2020-01-01,2021-01-01,Death\n"
        );
        workspace.Run("2021-12-31");

        Assert.Equal([0.5], workspace.Rows<FittedRateRow>().Select(row => row.ObservedRate));
        Assert.Equal([0.5, null], workspace.Rows<LifeRow>().Select(row => row.LapseRate?.Value));
        var warning = Assert.Single(workspace.Rows<WarningRow>(), row =>
            row.Code == "not_computed"
        );
        Assert.StartsWith("1 row(s) of fitted_rates are absent", warning.Message);
        Assert.Contains("Run 1 agrees", workspace.Lapse("reproduce", "1").Succeeded().Output);
    }

    [Fact]
    public void Durations_in_whole_months_have_the_restricted_mean_of_survfit()
    {
        using var workspace = FigureCase.Run("whole-months");

        var firstYear = workspace
            .Rows<IncidenceRow>()
            .Single(row => row is { RiskGroup: "baseline", Month: 12 });

        Near.Printed("7.882", firstYear.RestrictedMeanMonths.Value);
    }

    [Fact]
    public void Calendar_exposure_counts_days_and_stops_at_the_cut_off()
    {
        using var workspace = FigureCase.Run("phantom-year");

        var years = workspace.Years(ExposureConvention.CalendarYear);

        Assert.Equal([2019, 2020], years.Select(year => year.Year));
        Near.Relative(10_000 * 306 / 365.0, years[0].Exposure, 1e-12);
        Near.Relative(10_000, years[1].Exposure, 1e-12);
    }

    [Theory]
    [InlineData("")]
    [InlineData(""" "Distributions": ["weibull"], """)]
    public void A_book_that_follows_its_table_is_expected_in_full_on_every_basis(string study)
    {
        using var workspace = FigureCase.Run("calendar-ae", study);

        Assert.All(Enum.GetValues<ExposureConvention>(), basis =>
            Near.Relative(
                100 + 540 + 108,
                workspace.Years(basis).Sum(year => year.ExpectedReference),
                1e-12
            )
        );
    }

    [Fact]
    public void Lapses_at_renewal_are_expected_in_the_calendar_year_of_the_renewal()
    {
        using var workspace = FigureCase.Run("calendar-ae");

        var years = workspace.Years(ExposureConvention.CalendarYear);

        Assert.Equal(
            [0, 100, 540, 108, 0],
            years.Select(year => Math.Round(year.ExpectedReference.Value))
        );
    }

    [Fact]
    public void Complete_years_leave_out_the_policies_that_have_not_reached_their_renewal()
    {
        using var workspace = FigureCase.Run("part-year");

        var complete = Assert.Single(workspace.Years(ExposureConvention.CompletePolicyYear));
        var withParts = workspace.Years(ExposureConvention.PolicyYear)[0];

        Near.Absolute(0.1, complete.LapseRate.Value, 1e-12);
        Near.Absolute(1, complete.AeReference.Value, 1e-12);
        Near.Printed("0.0545", withParts.LapseRate.Value);
        Near.Absolute(1, withParts.AeModel.Value, 0.01);
        Assert.Contains("part_years", workspace.Codes());
    }

    [Theory]
    [InlineData("Half", 20 / 600.0, true)]
    [InlineData("Exact", 20 / 200.0, false)]
    public void Maturities_on_a_boundary_count_by_the_rule(string rule, double rate, bool warns)
    {
        using var workspace = FigureCase.Run("maturity", $""" "OtherExitExposure": "{rule}", """);

        var secondYear = workspace.Rows<LifeRow>().Single(row => row.FromMonth == 12);
        var fitted = workspace.Rows<FittedRateRow>().FindAll(row => row is { FromMonth: 12 });

        Near.Absolute(rate, secondYear.LapseRate.Value, 1e-12);
        Assert.All(fitted, row => Near.Absolute(rate, row.ObservedRate, 1e-12));
        Assert.Equal(warns, workspace.Codes().Contains("other_exits_bunched"));
    }

    [Fact]
    public void A_trend_in_dates_as_numbers_fits_as_one_in_1_2_and_3()
    {
        using var workspace = FigureCase.Run("trend-values");

        var slope = workspace.Rows<CoefficientRow>().Single(row => row.Term == "g");

        Near.Printed("-259.92920", workspace.Rows<ModelRow>().Single().LogLikelihood);
        Near.Printed("0.366647", slope.Estimate.Value);
    }

    [Fact]
    public void Five_lapses_have_little_credibility_even_if_nobody_stayed()
    {
        using var workspace = FigureCase.Run("credibility");

        Assert.Contains(workspace.Rows<ExperienceRow>(), row => row.LapseRate.Value > 0.99);
        Assert.All(workspace.Rows<ExperienceRow>(), row => Assert.InRange(row.Credibility, 0, 0.1));
    }

    [Fact]
    public void Five_lapses_have_little_credibility_however_large_their_amounts()
    {
        using var workspace = new Workspace(
            """{ "Input": { "Columns": { "Count": "n", "Amount": "amount" } } }"""
        );
        workspace.LoadText(
            """
            inception_date,lapse_date,n,amount
            2020-01-01,,10000000,10000000
            2020-01-01,2020-06-01,5,7000
            """
        );
        workspace.Run("2020-12-31");

        var byAmount = workspace
            .Rows<ExperienceRow>()
            .FindAll(row => row.Measure == Measure.Amount);

        Assert.Equal(3, byAmount.Count);
        Assert.All(byAmount, row => Near.Relative(Math.Sqrt(5 / 1536.6), row.Credibility, 0.01));
    }
}
