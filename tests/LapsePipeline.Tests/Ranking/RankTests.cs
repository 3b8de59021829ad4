using System.IO.Compression;
using LapsePipeline.Ranking;
using LapsePipeline.Survival;
using LapsePipeline.Tests.Drivers;

namespace LapsePipeline.Tests.Ranking;

public class RankTests(ITestOutputHelper output)
{
    private const string Keep =
        """{ "Input": { "Keep": ["payment", "region", "gone"], "Columns": { "Amount": "premium" } } }""";

    [Fact]
    [Trait("Category", "Slow")]
    public void The_list_is_private_in_order_and_gives_the_planted_reasons()
    {
        var book = Planted(seed: 1);
        using var workspace = Loaded(book);
        workspace
            .Lapse("erase", $"P{book.Policies.FindIndex(policy => policy.Exit is null)}")
            .Succeeded();

        var result = workspace.Lapse("rank", "--out", "calls.csv", "--json").Succeeded().Json;

        var calls = Repository.ReadCsv(workspace["calls.csv"]);
        var chances = calls.ConvertAll(call => double.Parse(call["lapse_probability"]));
        var inForce = book
            .Policies.Index()
            .Where(policy => policy.Item.Exit is null)
            .Select(policy => $"P{policy.Index}");
        Assert.Equal(inForce.Skip(1).Order(), calls.Select(call => call["policy_id"]).Order());
        Assert.Equal(chances.OrderDescending(), chances);
        Assert.Contains(
            "payment=monthly",
            string.Concat(calls.Take(20).Select(call => call["reasons"]))
        );
        Assert.Contains("payment=annual", calls[^1]["reasons"]);
        Assert.Equal("gone", result.GetProperty("leaks")[0].GetProperty("column").GetString());
        if (!OperatingSystem.IsWindows())
            Assert.Equal(
                UnixFileMode.UserRead | UnixFileMode.UserWrite,
                File.GetUnixFileMode(workspace["calls.csv"])
            );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Chances_are_near_the_planted_ones_and_the_record_says_so()
    {
        var book = Planted(seed: 2);
        using var workspace = Loaded(book);

        var list = workspace.Pipeline.Rank(new RankRequest(Months: 12, RankOrder.Amount), default);

        double Truth(PlantedPolicy policy) =>
            1
            - Math.Exp(
                -0.1
                    * book.Risk(policy)
                    * (Math.Pow(policy.YearsInForce + 1, 0.8) - Math.Pow(policy.YearsInForce, 0.8))
            );

        var calls = list.Policies().ToList();
        var errors = calls.Select(call =>
            Math.Abs(
                Math.Log(
                    call.LapseProbability / Truth(book.Policies[int.Parse(call.PolicyId[1..])])
                )
            )
        );
        Assert.InRange(errors.Average(), 0, 0.12);
        Assert.Equal(calls.OrderByDescending(call => call.AmountAtRisk), calls);
        Assert.InRange(list.Record.Auc.Value, 0.58, 0.68);
        Near.Relative(list.Record.ActualLapses, list.Record.ExpectedLapses, 0.1);
        Assert.DoesNotContain(list.Warnings, warning => warning.Code == "cannot_rank");
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [Trait("Category", "Slow")]
    public void On_noise_it_says_that_it_cannot_rank(int seed)
    {
        using var workspace = Loaded(Planted(seed, risk: _ => 1));

        Assert.Contains("cannot rank", workspace.Lapse("rank").Succeeded().Output);
    }

    [Theory]
    [InlineData("--by amount", "needs amounts")]
    [InlineData("--months 0", "--months must lie")]
    [InlineData("--out calls.xlsx", "must end in .csv")]
    [InlineData("--cut-off 1990-01-31", "0 lapse(s)")]
    [Trait("Category", "Slow")]
    public void What_cannot_be_done_is_refused_in_words(string options, string message)
    {
        using var workspace = Workspace.Demo();

        workspace.Lapse(["rank", .. options.Split(' ')]).Failed(ExitCode.Usage, message);
    }

    // The motor book as known on 2018-04-30, judged on those that renew in the next six months.
    [Fact]
    [Trait("Category", "Slow")]
    public void On_the_motor_book_it_matches_a_regression_with_the_history()
    {
        using var reader = new StreamReader(
            new GZipStream(
                File.OpenRead(Repository.Shared("data/spain_motor_terms.csv.gz")),
                CompressionMode.Decompress
            )
        );
        var lines = reader.ReadToEnd().TrimEnd().Split('\n');
        var terms = lines.Skip(1).Select(line => line.Split(',')).ToList();
        var (cutOff, end) = (new DateOnly(2018, 4, 30), new DateOnly(2018, 10, 31));
        DateOnly Renewal(string[] term) => DateOnly.Parse(term[2]).AddYears(1);
        bool LeftBy(string[] term, DateOnly day) => term[3] != "" && DateOnly.Parse(term[3]) <= day;
        string Known(string[] term) =>
            string.Join(
                ',',
                [
                    .. term[..3],
                    LeftBy(term, cutOff) ? term[3] : "",
                    term[4],
                    Renewal(term) <= cutOff ? term[5] : "",
                    .. term[6..],
                ]
            );

        using var workspace = new Workspace();
        var path = workspace.Write(
            "terms.csv",
            string.Join(
                '\n',
                terms
                    .Where(term => DateOnly.Parse(term[2]) <= cutOff)
                    .Select(Known)
                    .Prepend(lines[0])
            )
        );
        workspace.Lapse("init", path, "--force").Succeeded();
        workspace.Load(path);

        var list = workspace.Pipeline.Rank(new RankRequest(Months: 6, CutOff: cutOff), default);

        var renewing = terms
            .Where(term => Renewal(term) > cutOff && Renewal(term) <= end)
            .Select(term => term[0])
            .ToHashSet();
        var lapsed = terms.Where(term => LeftBy(term, end)).Select(term => term[0]).ToHashSet();
        var outcomes = list.Policies()
            .Where(call => renewing.Contains(call.PolicyId))
            .Select(call => new RankedOutcome(
                call.LapseProbability,
                lapsed.Contains(call.PolicyId)
            ))
            .ToList();
        var (auc, tenths) = Discrimination.Of(outcomes);
        output.WriteLine(
            $"AUC {auc.Value:0.000}, lift {tenths[0].ActualLapses / 142.1:0.00}, expected {outcomes.Sum(outcome => outcome.Chance):0}"
        );
        Assert.Equal((7334, 1421), (outcomes.Count, outcomes.Count(outcome => outcome.HasLapsed)));
        Assert.InRange(auc.Value, 0.625, 0.66);
        Assert.InRange(tenths[0].ActualLapses / 142.1, 1.7, 2.5);
        Near.Relative(outcomes.Sum(outcome => outcome.Chance), 1421, 0.15);
    }

    private static PlantedBook Planted(int seed, Func<PlantedPolicy, double> risk = null)
    {
        var random = new Random(seed);
        var book = new PlantedBook(seed, 20_000) { Risk = risk ?? new PlantedBook(seed).Risk };
        return book.With("premium", _ => random.Next(100, 900))
            .With("gone", policy => policy.HasLapsed ? "yes" : "no");
    }

    private static Workspace Loaded(PlantedBook book)
    {
        var workspace = new Workspace(Keep);
        workspace.LoadText(book.Text());
        return workspace;
    }
}
