namespace LapsePipeline.Survival.Tests;

public class AdditiveHazardTests
{
    // In month 0, 10% of level 0 lapse and 30% of level 1. In month 1 it is 10% of both.
    private static readonly (byte Level, MonthsAtRisk Life, int Policies)[] Book =
    [
        (0, new(0, 1, true), 10_000),
        (0, new(0, 2, true), 9_000),
        (0, new(0, 2, false), 81_000),
        (1, new(0, 1, true), 30_000),
        (1, new(0, 2, true), 7_000),
        (1, new(0, 2, false), 63_000),
    ];

    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 1)]
    public void A_model_of_some_months_has_their_own_ratio(int month, double ratio)
    {
        MonthsAtRisk[] lives =
        [
            .. Book.SelectMany(rows => Enumerable.Repeat(rows.Life, rows.Policies)),
        ];
        var term = new AdditiveTerm(
            Book.SelectMany(rows => Enumerable.Repeat(rows.Level, rows.Policies)).ToArray(),
            levels: 2
        );
        var model = new AdditiveHazard(lives, coversMonth: covered => covered == month);

        var chance = model.Totals(term).PValue;
        model.Add(term);

        Near.Absolute(ratio, model.RatiosOf(term)[1] / model.RatiosOf(term)[0], 0.01);
        Assert.Equal(ratio > 1, chance < 0.01);
    }

    // Of the 3 × 7 pairs, the first lapse beats 7, the second 5 and ties 1, and the third beats 2.
    [Fact]
    public void The_auc_counts_pairs_and_the_tenths_share_ties()
    {
        RankedOutcome[] outcomes =
        [
            new(0.9, true),
            new(0.8, false),
            new(0.5, true),
            new(0.5, false),
            new(0.4, false, Policies: 3),
            new(0.3, true),
            new(0.1, false, Policies: 2),
        ];

        var (auc, tenths) = Discrimination.Of(outcomes);

        Near.Absolute((7 + 5.5 + 2) / 21, auc.Value, 1e-12);
        Assert.Equal(
            [1, 0, 0.5, 0.5, 0, 0, 0, 1, 0, 0],
            tenths.Select(tenth => tenth.ActualLapses)
        );
        Assert.Null(Discrimination.Of([new(0.5, false)]));
    }
}
