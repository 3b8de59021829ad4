using LapsePipeline.Deriving.Rows;
using LapsePipeline.Generation;
using LapsePipeline.Intake.Rates;
using LapsePipeline.Results;
using LapsePipeline.Survival;

namespace LapsePipeline.Tests.Fitting;

public class ModelFormTests
{
    private const string ChosenDistribution =
        "SELECT distribution FROM latest_models WHERE is_chosen";

    private const string EveryForm = """
        "Models": [
          { "Name": "by-month", "Terms": ["entry_month"], "ShapeBy": "entry_month" }, { "Name": "by-year", "Terms": ["trend(entry_year)", "score"] },
          { "Name": "age-shape", "Terms": ["age"], "ShapeBy": "age" }, { "Name": "crossed", "Terms": ["score", "trend(age)", "trend(age):score"] }],
        """;

    [Theory]
    [InlineData("Newton")]
    [InlineData("Constrained")]
    [Trait("Category", "Slow")]
    public void Entry_month_as_term_and_shape_gives_the_printed_curve_of_each_month(
        string estimator
    )
    {
        using var workspace = Workspace.Demo(
            $$""" "Estimator": "{{estimator}}", "Distributions": ["weibull"], "Models": [{ "Terms": ["entry_month"], "ShapeBy": "entry_month" }], """
        );
        workspace.Run();
        var curves = workspace.Rows<LifetimeRow>().ToDictionary(row => row.RiskGroup);
        Near.Printed("2.057042", curves["entry_month=1998-03"].Alpha);
        Near.Printed("-6.781666", curves["entry_month=1999-03"].LnLambda);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Every_stored_model_comes_back_with_the_same_curves()
    {
        using var workspace = Workspace.Demo(
            EveryForm
                + """ "Distributions": ["lognormal", "exponential", "cox", "grouped_ph_distance"], """
        );
        var run = workspace.Run().Run;
        using var results = ResultStore.Require(workspace.Pipeline.Data);
        var fitted = workspace.Rows<ModelRow>().FindAll(row => row.Status == FitStatus.Fitted);
        Assert.Equal(10, fitted.Count);
        foreach (var model in fitted.Select(row => new StoredModels(results, run).Restore(row.Key)))
        foreach (
            var row in results
                .Rows<IndexRow>(run.RunId, key: model.Key)
                .Where(row => row.Month == 24)
        )
            Near.Relative(
                row.LapseIndex.Upper.Value,
                model.CurveOf(row.RiskGroup).Index(24).Upper,
                1e-9
            );
    }

    [Fact]
    public void Free_baselines_fill_the_same_tables_stop_at_the_data_and_are_never_best()
    {
        using var workspace = Workspace.Demo(
            """ "Distributions": ["grouped_ph", "cox", "weibull"], "Models": [{ "Terms": ["age", "score"] }], """
        );
        workspace.Run();
        Assert.Equal(
            [("grouped_ph", 1, 0), ("cox", 0, 0), ("weibull", 1, 1)],
            workspace.Query<(string, int, int)>(
                "SELECT distribution, aic IS NOT NULL, is_best FROM latest_models"
            )
        );
        Assert.Equal(
            [6, 12, 18, 24, 30, 36],
            workspace.Query<int>(
                "SELECT DISTINCT month FROM latest_indices WHERE distribution <> 'weibull' AND survival IS NOT NULL"
            )
        );
        Assert.Equal(
            7,
            workspace.One<int>(
                "SELECT count(*) FROM latest_lifetimes WHERE distribution = 'cox' AND median_months IS NULL AND reason LIKE '%does not extrapolate%'"
            )
        );
        Near.Printed(
            "26.8631",
            workspace.One<double>(
                "SELECT statistic FROM latest_tests WHERE distribution = 'cox' AND term = 'score' AND test = 'proportional_hazards'"
            )
        );
    }

    [Theory]
    [InlineData("{}", "grouped_ph", false)]
    [InlineData("""{ "Distribution": "weibull" }""", "weibull", true)]
    [Trait("Category", "Slow")]
    public void A_free_baseline_that_fits_far_better_is_chosen_or_else_warned_of(
        string forecast,
        string chosen,
        bool isWarnedOf
    )
    {
        using var workspace = Workspace.Demo(
            $$"""
            "Distributions": ["grouped_ph", "weibull"],
            "Models": [{ "Terms": ["age", "score"] }],
            "Forecast": {{forecast}},
            """
        );
        workspace.Run();

        var warnings = workspace.Rows<WarningRow>().ConvertAll(row => row.Code);
        Assert.Equal(chosen, workspace.One<string>(ChosenDistribution));
        Assert.Equal(isWarnedOf, warnings.Contains("free_baseline_fits_better"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_reference_table_positions_the_book_and_graduations_land_in_their_tables()
    {
        using var workspace = Workspace.Demo(
            """
            "ReferenceTable": "pricing.csv", "Distributions": ["known_baseline"], "Models": [{ "Terms": ["age", "score"] }],
            "Graduations": ["gompertz", "makeham", "thatcher", "logit", "logit_pivot", "brass", "weibull3", "makeham_ls"],
            """
        );
        workspace.Write("pricing.csv", "Policy Year;Lapse Rate\n1;5%\n2;0,15\n");
        workspace.Run();

        // From R's glm, with the reference hazard as an offset.
        Near.Absolute(
            0.11796256517,
            workspace.One<double>(
                "SELECT estimate FROM latest_coefficients WHERE term = 'ln_lambda'"
            ),
            1e-6
        );
        Near.Relative(
            0.05 * 10077,
            workspace
                .Rows<ExperienceRow>()
                .First(row => row is { RiskGroup: "baseline", Year: 1 })
                .ExpectedReference,
            1e-12
        );
        var graduations = workspace.Rows<GraduationRow>();
        Assert.Equal(8, graduations.Count);
        Assert.All(graduations, row =>
            Assert.Equal(
                row.Status == FitStatus.Fitted ? 6 : 0,
                workspace.Rows<GraduatedRateRow>().Count(rate => rate.Law == row.Law)
            )
        );
        Assert.InRange(graduations.Count(row => row.Status == FitStatus.Fitted), 6, 8);
    }

    [Theory]
    [InlineData("policy_year,rate\n1,10%\n6,20%\n11,5%\n")]
    [InlineData("policy_year,to,rate\n1,5,10%\n6,10,20%\n11,999,5%\n")]
    [InlineData("from_month,to_month,annual_rate\n0,6,10%\n6,60,10%\n60,120,20%\n120,121,5%\n")]
    [InlineData("from_month,to_month,rate\n0,59,0.40951\n60,119,0.67232\n120,131,0.05\n")]
    public void A_reference_table_means_the_same_in_each_layout(string text)
    {
        using var workspace = new Workspace();
        var file = new RateFile(workspace.Write("pricing.csv", text), new());
        var table = new LapsePipeline.Survival.ReferenceTable(
            file.Reference(study: new()).Single().Rates
        );
        Assert.All(
            new (int Opens, double Rate)[]
            {
                (0, 0.1),
                (48, 0.1),
                (60, 0.2),
                (108, 0.2),
                (240, 0.05),
            },
            year => Near.Absolute(year.Rate, table.Rate(year.Opens, year.Opens + 12), 1e-9)
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_closed_book_seen_only_late_is_warned_of_and_still_has_rates_and_late_entry_does_not_dilute_the_discrepancy()
    {
        const string Study =
            """ "Distributions": ["weibull", "grouped_ph"], "Models": [{ "Name": "overall" }], "IntervalMonths": 12 """;
        using var workspace = new Workspace(
            $$"""{ "Study": { {{Study}}, "ObservationStart": "2022-01-01" } }"""
        );
        workspace.Load(
            workspace.Simulate("book.csv", new Simulation { Policies = 5000, EntryMonths = 24 })
        );
        workspace.Run();
        Assert.Contains(
            "months 0 to 60",
            workspace.Rows<WarningRow>().Single(row => row.Code == "unobserved_months").Message
        );
        Assert.All(
            workspace.Rows<FittedRateRow>().Where(row => row.Key.Distribution == "grouped_ph"),
            row => Near.Absolute(row.ObservedRate, row.FittedRate, 1e-9)
        );

        var openBook = workspace.Simulate("book.csv", new Simulation { Policies = 5000 });
        workspace.Load(openBook, new(Replace: true));
        workspace.Run();
        Assert.Equal(
            workspace.Rows<ModelRow>()[0].Wald / workspace.Rows<LifeRow>()[0].AtRisk,
            workspace.Rows<ModelRow>()[0].Discrepancy
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Minimum_distance_fits_a_book_with_many_empty_cells()
    {
        using var workspace = new Workspace(
            """{ "Study": { "IntervalMonths": 3, "Distributions": ["grouped_ph_distance"], "Models": [{ "Terms": ["age", "score"] }] } }"""
        );
        for (var seed = 1; seed <= 5; seed++)
        {
            workspace.Load(
                workspace.Simulate("book.csv", new Simulation { Policies = 1500, Seed = seed }),
                new(Replace: true)
            );
            workspace.Run();
            var effect = workspace.Rows<CoefficientRow>().Single(row => row.Level == "Low");
            Near.Absolute(0.6, effect.Estimate.Value, 3.5 * effect.StdError.Value);
        }
    }

    [Theory]
    [InlineData("policy_year,rate\n1,5\n", "line 2: a rate must be from 0 to under 1")]
    [InlineData("policy_year,rate\n2,0.1\n3,0.1\n", "must start at policy year 1")]
    [InlineData("from_month,to_month,rate\n0,12,0.1\n24,36,0.1\n", "line 3: there is a gap")]
    [InlineData("duration,rate\n0,0.1\n", "the unit of 'duration' is not clear")]
    public void A_doubtful_reference_table_is_refused(string table, string problem)
    {
        using var workspace = new Workspace("""{ "Study": { "ReferenceTable": "pricing.csv" } }""");
        workspace.Write("pricing.csv", table);
        Refusal.Of(() => workspace.Run(), ExitCode.InputRefused, "pricing.csv", problem);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_model_that_cannot_be_fitted_is_stored_with_its_reason_and_the_run_goes_on()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Distributions": ["weibull"], "Factors": [{ "Name": "product" }, { "Name": "twin", "Column": "product" }, { "Name": "status" }] } }"""
        );
        workspace.LoadText(RandomBook.Csv(RandomBook.Policies(new Random(31), 800)));
        workspace.Run("2024-12-31");

        var joint = workspace.Rows<ModelRow>()[^1];
        Assert.Equal(
            (FitStatus.NotEstimable, null, false),
            (joint.Status, joint.LogLikelihood, joint.IsBest)
        );
        Assert.Contains("twin says the same thing as product", joint.Reason);
        Assert.DoesNotContain(workspace.Rows<CoefficientRow>(), row => row.Key == joint.Key);
        Assert.All(
            workspace
                .Rows<IndexRow>()
                .Where(row => row.RiskGroup.StartsWith("status", StringComparison.Ordinal)),
            row => Assert.Null(row.LapseIndex)
        );
        Assert.Contains(
            "status=Active has no lapses",
            workspace.Rows<LifetimeRow>().Single(row => row.RiskGroup == "status=Active").Reason
        );
        Assert.Superset(
            new HashSet<string> { "model_not_fitted", "level_left_out" },
            workspace.Rows<WarningRow>().Select(row => row.Code).ToHashSet()
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_constrained_estimator_names_newton_where_it_does_not_apply()
    {
        using var workspace = new Workspace(
            """{ "Study": { "Estimator": "Constrained", "Distributions": ["weibull"], "Models": [{ "Terms": ["age", "score"] }] } }"""
        );
        workspace.Load(workspace.Simulate("book.csv", new Simulation { Policies = 5000 }));
        workspace.Run();
        Assert.Matches("limit is 400. Use the Newton", workspace.Rows<ModelRow>().Single().Reason);

        workspace.Load(
            workspace.Simulate(
                "book.csv",
                new Simulation { Policies = 5000, OtherExitRate = 0.02 }
            ),
            new(Replace: true)
        );
        Refusal.Of(() => workspace.Run(), ExitCode.Usage, "other exits", "Newton");
    }

    [Theory]
    [InlineData("weibull", 1.3)]
    [InlineData("loglogistic", 1.5)]
    [InlineData("lognormal", 1.2)]
    [Trait("Category", "Slow")]
    public void A_generated_book_gives_back_its_parameters_and_its_law(string law, double alpha)
    {
        using var workspace = new Workspace(
            """{ "Study": { "Models": [{ "Terms": ["age", "score"] }] } }"""
        );
        workspace.Load(
            workspace.Simulate(
                "book.csv",
                new Simulation
                {
                    Policies = 150_000,
                    Distribution = law,
                    Alpha = alpha,
                    OtherExitRate = 0.01,
                    Shuffle = true,
                }
            )
        );
        workspace.Run();

        Assert.Equal(law, workspace.One<string>(ChosenDistribution));
        Assert.All(
            new[] { -5.5, 0.2, 0, -0.2, 0.6, -0.1, -0.5, alpha }.Zip(
                workspace.Rows<CoefficientRow>().Where(row => row.Key.Distribution == law)
            ),
            pair =>
                Near.Absolute(
                    pair.First,
                    pair.Second.Estimate.Value,
                    3.5 * pair.Second.StdError.Value
                )
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_model_does_not_win_by_leaving_policies_out()
    {
        // The factor is noise, and half of the policies lack it, which halves that model's AIC.
        using var workspace = new Workspace(
            """{ "Study": { "Distributions": ["weibull"], "Factors": [{ "Name": "score" }, { "Name": "noise" }], "Models": [{ "Terms": ["noise"] }, { "Terms": ["score"] }] } }"""
        );
        var lines = File.ReadAllLines(
            workspace.Simulate("book.csv", new Simulation { Policies = 5000 })
        );
        workspace.LoadText(
            string.Join(
                '\n',
                lines.Select(
                    (line, i) =>
                        line
                        + ","
                        + (
                            i == 0
                                ? "noise"
                                : (i % 4) switch
                                {
                                    0 => "x",
                                    1 => "y",
                                    _ => "",
                                }
                        )
                )
            )
        );
        workspace.Run();

        var models = workspace.Rows<ModelRow>();
        Assert.True(models[0].Aic < models[1].Aic);
        Assert.Equal("score", models.Single(model => model.IsChosen).Key.Model);
    }
}
