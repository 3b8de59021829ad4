using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake;

namespace LapsePipeline.Tests.History;

public class EpisodeCountTests
{
    private const string MotorStudy = """
        { "Input": { "Columns": { "AsAtDate": "term_start" } },
          "Study": { "CutOff": "2018-10-31", "ObservationStart": "2015-11-01",
            "DurationRule": "AnniversaryEndsMonth", "Distributions": ["weibull"],
            "Factors": [
              { "Name": "claims", "Bands": [0, 1], "Timing": "Previous", "Missing": "OwnLevel" },
              { "Name": "premium", "Bands": [-1, 0.02, 0.1], "Labels": ["flat", "up", "steep"],
                "Timing": "Change", "Missing": "OwnLevel" } ] } }
        """;

    /// <summary>The expected counts come from a separate implementation in pandas.</summary>
    [Fact]
    public void The_motor_book_has_the_reference_counts()
    {
        using var workspace = new Workspace(MotorStudy);
        workspace.Load(Repository.Shared("data/spain_motor_terms.csv.gz"));
        workspace.Run();

        var months = workspace.Rows<MonthlyCountRow>().ToLookup(row => row.RiskGroup);
        (long, long) Totals(string group) =>
            (months[group].Sum(row => row.AtRisk), months[group].Sum(row => row.Lapses));

        Assert.Equal((471_989, 9_468), Totals("baseline"));
        Assert.Equal((118_444, 1_193), Totals("claims=0"));
        Assert.Equal((46_439, 932), Totals("claims=1+"));
        Assert.Equal((105_972, 1_104), Totals("premium=flat"));
        Assert.Equal((46_440, 806), Totals("premium=up"));
        Assert.Equal((12_471, 215), Totals("premium=steep"));
        Assert.Equal((307_106, 7_343), Totals("claims=(missing)"));
        Assert.Equal((307_106, 7_343), Totals("premium=(missing)"));

        // Both are missing in just the same months, which must not keep them out of one model.
        Assert.Contains(workspace.Rows<LifetimeRow>(), row => row.Key.Model == "claims+premium");
        Assert.DoesNotContain(workspace.Rows<WarningRow>(), row => row.Code == "model_not_fitted");
    }

    [Theory]
    [InlineData(1, "PolicyMonths", "2010-01-01")]
    [InlineData(2, "PolicyMonths", "2021-03-17")]
    [InlineData(3, "AnniversaryEndsMonth", "2010-01-01")]
    [InlineData(4, "AnniversaryEndsMonth", "2021-01-31")]
    [InlineData(5, "CalendarMonths", "2010-01-01")]
    [InlineData(6, "CalendarMonths", "2021-06-02")]
    [Trait("Category", "Slow")]
    public void Counts_equal_a_recount_by_days(int seed, string rule, string observationStart)
    {
        var book = HistoryBook.Awkward(seed, policies: 1_500);
        var study = $""" "DurationRule": "{rule}", "ObservationStart": "{observationStart}", """;
        using var workspace = Counted(book, study + HistoryBook.TimedFactors);

        var expected = new Recount(book, rule, DateOnly.Parse(observationStart))
            .Months()
            .SelectMany(month => month.Groups, (month, group) => (group, month))
            .GroupBy(pair => (pair.group, pair.month.Month), pair => pair.month)
            .Select(cell => $"{cell.Key}: {cell.Count()}, {cell.Count(month => month.Lapses)}");
        var counted = workspace
            .Rows<MonthlyCountRow>()
            .Where(row => row.AtRisk != 0)
            .Select(row => $"{(row.RiskGroup, row.FromMonth)}: {row.AtRisk}, {row.Lapses}");

        Assert.Equal(expected.Order(), counted.Order());
    }

    [Fact]
    public void The_levels_of_a_changing_factor_share_out_the_exposure()
    {
        using var workspace = Counted(HistoryBook.Awkward(seed: 7), HistoryBook.TimedFactors);

        foreach (var year in workspace.Rows<ExperienceRow>().GroupBy(row => (row.Basis, row.Year)))
        {
            var everyone = year.Single(row => row.RiskGroup == "baseline");
            var levels = year.Where(row =>
                    row.RiskGroup.StartsWith("pay=", StringComparison.Ordinal)
                )
                .ToList();
            Near.Absolute(everyone.Exposure, levels.Sum(row => row.Exposure), 1e-7);
            Assert.Equal(everyone.Lapses, levels.Sum(row => row.Lapses));
        }
    }

    [Fact]
    public void Splitting_an_episode_without_a_change_changes_nothing()
    {
        const string Study = """ "Factors": [{ "Name": "pay", "Timing": "Current" }] """;
        var book = HistoryBook.Switchers(seed: 8, policies: 1_000, debitRatio: 0.5);
        IEnumerable<Term> Twice(Term term) => [term, term with { AsAt = term.AsAt.AddDays(17) }];
        var split = book.ConvertAll(policy =>
            policy with
            {
                Terms = [.. policy.Terms.SelectMany(Twice)],
            }
        );

        using var whole = Counted(book, Study);
        using var inParts = Counted(split, Study);

        SameTables.Assert(whole, inParts);
    }

    [Fact]
    public void Extracts_loaded_one_by_one_give_the_tables_of_one_period_file()
    {
        DateOnly[] days =
        [
            .. Enumerable
                .Range(0, 12)
                .Select(quarter => new DateOnly(2021, 4, 1).AddMonths(3 * quarter).AddDays(-1)),
        ];
        var book = HistoryBook.SeenOn(HistoryBook.Awkward(seed: 9), days);
        const string Undated =
            """ "Input": { "Columns": { "EntryDate": "entered" }, "Ignore": ["as_at"] } """;

        using var atOnce = Counted(book, HistoryBook.TimedFactors);
        using var extracts = new Workspace(HistoryBook.Settings(HistoryBook.TimedFactors, Undated));
        using var newPeriods = new Workspace(HistoryBook.Settings(HistoryBook.TimedFactors));

        // The last extract draws most values afresh, as a file whose rows are mixed up would.
        var redrawn = new LoadOptions { Accept = ["factor_recoded"] };
        foreach (var day in days)
        {
            extracts.LoadText(HistoryBook.Extract(book, day), redrawn with { AsAt = day });
            newPeriods.LoadText(HistoryBook.Extract(book, day), redrawn);
        }

        extracts.Run();
        newPeriods.Run();
        SameTables.Assert(atOnce, extracts);
        SameTables.Assert(atOnce, newPeriods);
    }

    internal static Workspace Counted(List<Biography> book, string study)
    {
        var workspace = new Workspace(HistoryBook.Settings(study));
        Assert.Equal(0, workspace.LoadText(HistoryBook.PeriodFile(book)).Rejected);
        workspace.Run();
        return workspace;
    }
}
