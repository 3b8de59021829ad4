using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>The assumptions of the real books, on the settings that 'lapse init' drafts.</summary>
[Trait("Category", "Slow")]
public class RealAssumptionTests(ITestOutputHelper output)
{
    // Each up to the day to which it is complete.
    private static readonly Dictionary<string, string> CutOffs = new()
    {
        ["annuity_census.csv"] = "2019-12-31",
        ["eu_savings.csv"] = "2006-12-31",
        ["gym_members.csv"] = "2019-09-30",
        ["spain_motor.csv"] = "2018-10-31",
        ["us_whole_life.csv"] = "2009-12-31",
    };

    public static TheoryData<string> Books => [.. CutOffs.Keys, "spain_motor_terms.csv.gz"];

    [Theory]
    [MemberData(nameof(Books))]
    public void The_readmes_two_commands_work(string book)
    {
        using var workspace = new Workspace();
        var path = Repository.Shared($"data/{book}");

        workspace.Lapse("init", path, "--force").Succeeded();
        var run = workspace.Lapse("run", path).Succeeded();

        Assert.Contains("Best model", run.Output);
        Assert.Empty(Properties.StoredRanges.Breaches(workspace));
    }

    [Fact]
    public void At_most_one_well_observed_assumption_in_a_hundred_misses_its_raw_rate()
    {
        var wellObserved = new List<Year>();
        foreach (var book in CutOffs.Keys)
        {
            using var workspace = AsDrafted(book);
            wellObserved.AddRange(Years(workspace).Where(year => year.Raw?.Lapses >= 100));
        }

        var misses = wellObserved.Count(year =>
            year.Assumed.LapseRate.Lower > year.Raw.LapseRate.Upper
            || year.Assumed.LapseRate.Upper < year.Raw.LapseRate.Lower
        );
        output.WriteLine($"{misses} of {wellObserved.Count} miss");
        Assert.InRange(wellObserved.Count, 200, 1000);
        Assert.InRange(misses, 0, wellObserved.Count / 100);
    }

    // 145 lapses give 2.85%, with these limits. The surrender charge ends in the year after.
    [Fact]
    public void A_shock_is_not_smoothed_into_the_year_before_it()
    {
        using var workspace = AsDrafted("annuity_census.csv");

        var tenth = workspace
            .Rows<AssumptionRow>()
            .Single(row => row is { RiskGroup: "baseline", PolicyYear: 10 });

        Assert.InRange(tenth.LapseRate.Value, 0.0239, 0.0330);
    }

    [Fact]
    public void Each_groups_tail_stays_near_its_own_recent_years()
    {
        using var workspace = FigureCase.Copied("runaway-tail");
        workspace.Load(Repository.Shared("data/eu_savings.csv"));
        workspace.Run("2006-12-31");

        var groups = Years(workspace).GroupBy(year => year.Assumed.RiskGroup).ToList();

        Assert.Equal(4, groups.Count);
        Assert.All(groups, years => AssertTail(years, recentLapses: 20));
    }

    // Its last years are those of one or two policies.
    [Fact]
    public void The_motor_books_tail_comes_from_years_that_have_lapses()
    {
        using var workspace = RealStudy.Run("spain_motor", "");

        var everyone = Years(workspace).Where(year => year.Assumed.RiskGroup == "baseline");

        AssertTail(everyone, recentLapses: 100);
        var chosen = workspace.Rows<ModelRow>().Single(row => row.IsChosen).Key;
        var remaining = workspace.Rows<RemainingLifetimeRow>().Where(row => row.Key == chosen);
        Assert.InRange(remaining.Max(row => row.MeanMonths.Value), 0, 90);
    }

    /// <summary>
    /// Within half as much again of the raw rate of its last years, and of the year before.
    /// </summary>
    private static void AssertTail(IEnumerable<Year> years, int recentLapses)
    {
        var lapses = 0.0;
        var exposure = 0.0;
        foreach (
            var year in years
                .Reverse()
                .Where(year => year.Raw is not null)
                .TakeWhile(_ => lapses < recentLapses)
        )
        {
            lapses += year.Raw.Lapses;
            exposure += year.Raw.Exposure;
        }

        var tail = years
            .Zip(years.Skip(1))
            .Where(pair => pair.Second.Assumed.IsExtrapolated)
            .ToList();
        Assert.NotEmpty(tail);
        foreach (var (before, year) in tail)
        {
            Assert.InRange(year.Assumed.LapseRate.Value / (lapses / exposure), 1 / 1.5, 1.5);
            Assert.InRange(
                year.Assumed.LapseRate.Value / before.Assumed.LapseRate.Value,
                1 / 1.5,
                1.5
            );
        }
    }

    private static Workspace AsDrafted(string book)
    {
        var path = Repository.Shared($"data/{book}");
        var workspace = new Workspace();
        workspace.Lapse("init", path, "--force").Succeeded();

        // The raw rates are of all years, so the basis must be too.
        workspace.Configure(
            Regex.Replace(File.ReadAllText(workspace["lapse.json"]), "\"HalfLifeYears\": 1", "")
        );
        workspace.Lapse("run", path, "--cut-off", CutOffs[book]).Succeeded();
        return workspace;
    }

    private static List<Year> Years(Workspace workspace)
    {
        var raw = workspace
            .Rows<ExperienceRow>()
            .Where(row =>
                row is { Basis: ExposureConvention.CompletePolicyYear, Measure: Measure.Count }
            )
            .ToDictionary(row => (row.RiskGroup, row.Year));
        return workspace
            .Rows<AssumptionRow>()
            .ConvertAll(row => new Year(
                row,
                raw.GetValueOrDefault((row.RiskGroup, row.PolicyYear))
            ));
    }

    private sealed record Year(AssumptionRow Assumed, ExperienceRow Raw);
}
