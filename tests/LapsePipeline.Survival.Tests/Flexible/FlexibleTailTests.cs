namespace LapsePipeline.Survival.Tests;

/// <summary>A flexible curve where its lapses run out.</summary>
public class FlexibleTailTests
{
    [Fact]
    public void A_few_policies_that_last_for_years_do_not_set_the_tail()
    {
        var falling = KnownHazard.Constant(0.01).Times(month => 1 + 4 * Math.Exp(-month / 12.0));
        var lastFew = Enumerable
            .Range(120, 240)
            .Select(month => new LifeTableRow(month, month + 1, 2, 0));
        var curve = FlexibleFit.Of([.. falling.Draw(10_000, 120, seed: 1), .. lastFew]).Baseline;

        // Some 200 lapses set it, so 20% is three standard errors.
        foreach (var year in new[] { 12, 29, 30, 60 })
            Near.Relative(1 - Math.Exp(-0.12), YearlyRate(curve, year), 0.2);
    }

    [Fact]
    public void A_level_whose_data_ends_early_keeps_its_ratio_to_the_book()
    {
        var rising = KnownHazard.Constant(0.004).Times(month => 1 + month / 20.0);
        var model = FlexibleFit.Of(
            rising.Draw(50_000, 96, seed: 2),
            rising.Times(2).Draw(50_000, 24, seed: 3)
        );

        foreach (var month in new[] { 23.5, 24.5, 60.5, 95.5, 200.5 })
            Near.Relative(
                2,
                model.Curve("b").Hazard(month).Value / model.Curve("a").Hazard(month).Value,
                0.1
            );
    }

    [Fact]
    public void A_shock_in_the_last_year_does_not_come_back_every_year()
    {
        var truth = KnownHazard.Constant(0.01).Times(month => month == 41 ? 20 : 1);
        var curve = FlexibleFit.Of(truth.Draw(50_000, 44, seed: 4)).Baseline;

        // If it did, the rate would be 27%. The trend takes up a little of it.
        Near.Relative(1 - Math.Exp(-0.12), YearlyRate(curve, 5), 0.2);
    }

    [Fact]
    public void Where_many_stay_and_none_lapse_the_tail_has_none()
    {
        var stopping = KnownHazard.Constant(0.02).Times(month => month < 12 ? 1 : 0);
        var curve = FlexibleFit.Of(stopping.Draw(10_000, 60, seed: 5)).Baseline;

        Assert.InRange(YearlyRate(curve, 6), 0, 1e-3);
    }

    private static double YearlyRate(SurvivalCurve curve, int year) =>
        curve.LapseProbability(12 * year, 12 * year + 12).Value;
}
