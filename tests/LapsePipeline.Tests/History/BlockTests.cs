using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake;
using LapsePipeline.Settings;
using LapsePipeline.Tests.Shapes;

namespace LapsePipeline.Tests.History;

/// <summary>Blocks that arrive or leave, and files that hold only changes.</summary>
public class BlockTests
{
    private const string Plain = """ "Input": { "Columns": { "EntryDate": "entered" } } """;

    // A hazard of 0.025 a month.
    private const double TrueRate = 0.259;

    private static readonly DateOnly Transfer = new(2022, 6, 30);

    private static readonly List<Biography> Book = HistoryBook.Switchers(
        seed: 1,
        policies: 30_000,
        debitRatio: 1
    );

    [Fact]
    public void A_migrated_block_leaves_the_rates_unbiased()
    {
        var own = Book[..10_000];
        var arrivals = Book[10_000..].FindAll(policy => !(policy.Exit < Transfer));
        using var workspace = new Workspace(HistoryBook.Settings(Books.WeibullAlone, Plain));

        workspace.LoadText(
            Rows(
                [.. own, .. arrivals.Select(policy => policy with { Entry = Transfer })],
                HistoryBook.Last
            )
        );
        workspace.Run();

        Assert.All(FirstRates(workspace), rate => Near.Absolute(TrueRate, rate, 0.012));
        Near.Relative(
            Math.Log(2) / 0.025,
            workspace.One<double>("SELECT median_months FROM latest_lifetimes"),
            0.03
        );
    }

    [Fact]
    public void A_sold_block_leaves_the_study_and_keeps_its_past()
    {
        var kept = Book[..10_000];
        using var workspace = new Workspace(HistoryBook.Settings(Books.WeibullAlone, Plain));
        var sale = new LoadOptions
        {
            AsAt = Transfer.AddDays(1),
            Omitted = OmittedMeaning.OtherExit,
        };

        workspace.LoadText(Rows(Book, Transfer));
        var load = workspace.LoadText(Rows(kept, Transfer), sale);
        workspace.LoadText(Rows(kept, HistoryBook.Last));
        workspace.Run();

        Assert.Equal(
            Book[10_000..].Count(policy => !(policy.Exit <= Transfer)),
            load.OtherExitsByOmission
        );
        Assert.Equal(30_000, workspace.Book().Count);
        Assert.All(FirstRates(workspace), rate => Near.Absolute(TrueRate, rate, 0.012));
        Assert.Equal(
            kept.Count(policy => policy.Exit is null),
            workspace.One<long>("SELECT DISTINCT policies FROM latest_forecasts")
        );
    }

    [Theory]
    [InlineData("nov.csv", false)]
    [InlineData("migrated.csv", true)]
    public void Old_policies_without_their_leavers_get_a_warning(string file, bool warns)
    {
        using var workspace = AfterOctober();

        var warnings = workspace.Load(Case(file)).Warnings;

        Assert.Equal(warns, warnings.Any(warning => warning.Message.Contains("EntryDate")));
    }

    [Fact]
    public void A_file_of_exits_updates_the_policies_that_it_names()
    {
        using var workspace = AfterOctober();
        var before = workspace.Book();

        workspace.Load(Case("exits-only.csv"));

        var changed = workspace.Book().Except(before).ToList();
        Assert.Equal(8, changed.Count);
        Assert.Contains("2 2015-01-07 Lapsed 2026-11-15 59 Broker $54000", changed);
    }

    [Fact]
    public void A_file_of_changes_needs_only_ids_and_cannot_add_a_policy()
    {
        using var workspace = AfterOctober();
        var known = Enumerable.Range(1, 3).Select(id => $"{id},Bank");
        workspace.Configure(
            File.ReadAllText(Case("lapse.json"))
                .Replace("\"Input\": {", "\"Input\": { \"MaxRejectedShare\": 0.5,")
        );

        workspace.LoadText(ShapeReadings.Csv("policy_id,channel", [.. known, "stranger,Bank"]));

        Assert.Contains("1 2015-01-05 Lapsed 2018-10-14 27 Bank $53000", workspace.Book());
        Assert.Contains("2 2015-01-07 InForce 59 Bank $54000", workspace.Book());
        Assert.Equal("unknown_policy", Assert.Single(workspace.Rejects()).Reason);
    }

    [Fact]
    public void Many_switchers_in_a_file_of_changes_are_no_new_code()
    {
        using var workspace = AfterOctober();
        var agents = workspace
            .Book()
            .Where(policy => policy.Contains(" Agent "))
            .Take(60)
            .Select(policy => $"{policy.Split(' ')[0]},Direct");

        Assert.Equal(
            60,
            workspace.LoadText(ShapeReadings.Csv("policy_id,channel", agents)).Changed
        );
    }

    private static string Case(string name) =>
        Repository.File($"tests/LapsePipeline.Tests/Fixtures/months/{name}");

    private static Workspace AfterOctober()
    {
        var workspace = new Workspace(File.ReadAllText(Case("lapse.json")));
        workspace.Clock.SetUtcNow(new DateTimeOffset(2026, 12, 5, 12, 0, 0, TimeSpan.Zero));
        workspace.Load(Case("oct.csv"));
        return workspace;
    }

    private static string Rows(List<Biography> book, DateOnly day) =>
        ShapeReadings.Csv(
            HistoryBook.Header,
            book.Select(policy => policy.Row(policy.Terms[0], day))
        );

    private static List<double> FirstRates(Workspace workspace) =>
        [
            .. Enumerable
                .Range(1, 3)
                .Select(year =>
                    workspace
                        .Rows<ExperienceRow>()
                        .Single(row =>
                            row.Basis == ExposureConvention.CompletePolicyYear && row.Year == year
                        )
                        .LapseRate.Value
                ),
        ];
}
