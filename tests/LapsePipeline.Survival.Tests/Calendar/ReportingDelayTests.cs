namespace LapsePipeline.Survival.Tests;

public class ReportingDelayTests
{
    // The chain ladder by hand: from delay 0 the factor is 240 / 150, and from 1 it is 200 / 160.
    private static readonly KnownLapses[][] Triangle =
    [
        [new(0, 40), new(1, 70), new(2, 90)],
        [new(0, 60), new(1, 90), new(2, 110)],
        [new(0, 50), new(1, 80)],
        [new(0, 30)],
    ];

    [Fact]
    public void Shares_are_the_chain_ladders()
    {
        var delay = new ReportingDelay(Triangle);

        Near.Absolute(0.5, delay.Share(0), 1e-12);
        Near.Absolute(0.8, delay.Share(1), 1e-12);
        Assert.Equal(1, delay.Share(2));
    }

    [Fact]
    public void A_month_gains_its_missing_share_of_what_is_expected()
    {
        var total = new ReportingDelay(Triangle).Complete(
            delay: 0,
            reported: 30,
            new(Lapses: 100, RelativeError: 0.1)
        );

        Near.Absolute(30 + 0.5 * 100, total.Value, 1e-12);
        Assert.InRange(total.Lower.Value, 55, 70);
        Assert.InRange(total.Upper.Value, 90, 110);
    }

    [Fact]
    public void Quarterly_looks_and_undone_lapses_are_followed_too()
    {
        KnownLapses[] month = [new(1, 60), new(4, 110), new(7, 100)];

        var delay = new ReportingDelay([month, month]);

        Near.Absolute(0.6, delay.Share(1), 1e-12);
        Near.Absolute(1.1, delay.Share(4), 1e-12);
        Near.Absolute(100, delay.Complete(4, reported: 110, new(100, 0)).Value, 1e-9);
    }

    [Fact]
    public void One_month_teaches_nothing() =>
        Assert.Equal(1, new ReportingDelay([Triangle[0]]).Share(0));
}
