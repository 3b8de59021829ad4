using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>Books small enough to work by hand.</summary>
public class FigureCaseTests
{
    [Fact]
    public void Calendar_exposure_counts_days_and_stops_at_the_cut_off()
    {
        using var workspace = FigureCase.Run("phantom-year");

        var years = workspace.Years(YearBasis.CalendarYear);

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

        Assert.All(Enum.GetValues<YearBasis>(), basis =>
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

        var years = workspace.Years(YearBasis.CalendarYear);

        Assert.Equal(
            [0, 100, 540, 108, 0],
            years.Select(year => Math.Round(year.ExpectedReference.Value))
        );
    }

    [Fact]
    public void Complete_years_leave_out_the_policies_that_have_not_reached_their_renewal()
    {
        using var workspace = FigureCase.Run("part-year");

        var complete = Assert.Single(workspace.Years(YearBasis.CompletePolicyYear));
        var withParts = workspace.Years(YearBasis.PolicyYear)[0];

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
