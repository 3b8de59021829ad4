using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>A/E and assumptions on generated books that follow their table.</summary>
[Trait("Category", "Slow")]
public class UnbiasedTests
{
    private const double Errors = 3.5;

    public static MatrixTheoryData<bool, string, string> Studies =>
        new([true, false], ["1950-01-01", "2021-05-20"], ["2024-12-31", "2024-06-17"]);

    [Theory]
    [MemberData(nameof(Studies))]
    public void Each_basis_that_claims_to_be_unbiased_is(bool atRenewal, string from, string cutOff)
    {
        using var workspace = Run(atRenewal, from, cutOff);

        var complete = workspace.Years(ExposureConvention.CompletePolicyYear);
        var calendar = workspace.Years(ExposureConvention.CalendarYear);

        Assert.All(new[] { complete, calendar }, years =>
            AssertWithinChance(years, year => year.ExpectedReference)
        );
        Assert.All(Enum.GetValues<ExposureConvention>(), basis =>
            AssertWithinChance(workspace.Years(basis), year => year.ExpectedModel)
        );
        Assert.Equal(atRenewal, workspace.Codes().Contains("part_years"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Assumptions_recover_the_table(bool atRenewal)
    {
        using var workspace = Run(atRenewal, "1950-01-01", "2024-12-31");

        var years = workspace.Rows<AssumptionRow>();

        Assert.Equal(Enumerable.Range(1, 11), years.Select(year => year.PolicyYear));
        Assert.All(years.Zip(TableBook.Rates), year =>
        {
            var rate = year.First.LapseRate;
            var standardError = (rate.Upper - rate.Lower).Value / (2 * 1.96);
            Near.Absolute(year.Second, rate.Value, Errors * standardError);
            Assert.InRange(standardError, 0.001, 0.006);
            Near.Absolute(year.Second, year.First.ReferenceRate, 1e-12);
        });
        Assert.All(years, year => Assert.Equal(1, year.LevelAdjustment));
        Assert.All(years[6..], year =>
        {
            Assert.True(year is { IsExtrapolated: true, Credibility: 0 });
            Near.Absolute(0.15, year.BlendedRate, 1e-12);
        });
    }

    private static Workspace Run(bool atRenewal, string from, string cutOff)
    {
        var workspace = new Workspace(
            $$"""
            { "Study": { "DurationRule": "AnniversaryEndsMonth", "ReferenceTable": "table.csv",
                         "ObservationStart": "{{from}}", {{Books.NoFactors}} } }
            """
        );
        workspace.Write("table.csv", TableBook.Table);
        workspace.LoadText(TableBook.Csv(100_000, atRenewal, seed: 15));
        workspace.Run(cutOff);
        return workspace;
    }

    // Each year, and their total.
    private static void AssertWithinChance(
        List<ExperienceRow> years,
        Func<ExperienceRow, double?> expectedIn
    )
    {
        foreach (var part in years.Select(year => new[] { year }).Append([.. years]))
        {
            var expected = part.Sum(expectedIn).Value;
            Near.Absolute(
                expected,
                part.Sum(year => year.Lapses),
                Errors * Math.Sqrt(expected + 1)
            );
        }
    }
}
