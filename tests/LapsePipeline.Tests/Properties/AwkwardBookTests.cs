using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Exploring;
using LapsePipeline.Predicting;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Results;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Properties;

/// <summary>
/// Every command on small awkward books. Each may refuse in words, and none may fail otherwise.
/// AWKWARD_BOOKS=2000 in the environment makes the slow test try that many.
/// </summary>
public class AwkwardBookTests(ITestOutputHelper output)
{
    private const string NotANumber = @"NaN|∞|Infinity|\d\.\de\d";

    private readonly ConcurrentDictionary<string, int> _outcomes = [];

    [Fact]
    [Trait("Category", "Slow")]
    public void A_book_under_each_distribution_goes_through_every_step() =>
        Try(Enumerable.Range(0, AwkwardBook.Distributions.Length), InProcess);

    // Three duration rules, two exposure rules and eleven distributions make 66 combinations.
    [Fact]
    [Trait("Category", "Slow")]
    public void Books_under_every_combination_of_rules_go_through_every_step()
    {
        var books = int.Parse(Environment.GetEnvironmentVariable("AWKWARD_BOOKS") ?? "132");

        Try(Enumerable.Range(100, books), InProcess);

        Assert.InRange(_outcomes["run: done"], 0.9 * books, books);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_commands_print_no_bug_and_no_number_that_is_none() =>
        Try(Enumerable.Range(50, 6), ByExecutable);

    private static void ByExecutable(Workspace workspace, string file)
    {
        string[][] commands =
        [
            ["init", file, "--out", "drafted.json"],
            ["run", file],
            ["report"],
            ["export", "--out", "results.xlsx"],
            ["predict", file],
            ["drivers"],
            ["backtest", "--cut-off", "2025-03-31"],
        ];
        foreach (var command in commands)
        {
            var process = workspace.Lapse(command);
            Assert.True(process.ExitCode != (int)ExitCode.Failed, process.Errors);
            Assert.DoesNotMatch("NaN|∞|Infinity", process.Output);
        }
    }

    private static void Predict(Workspace workspace, ResultStore results, string file)
    {
        var predictor = new Predictor(results, results.Latest(), new ModelChoice(), months: 12);
        using var scores = new MemoryStream();
        new ExtractScorer(
            predictor,
            workspace.Pipeline.Data,
            file,
            workspace.Settings(),
            workspace.Pipeline.Today,
            default
        ).WriteTo(scores);

        var rows = Repository.ReadCsv(workspace.Write("scores.csv", scores.ToArray()));
        Assert.Equal(File.ReadLines(file).Count() - 1, rows.Count);
        foreach (var row in rows)
        {
            if (row["lapse_probability"] == "")
                Assert.NotEmpty(row["note"]);
            else
                Assert.InRange(double.Parse(row["lapse_probability"]), 0, 1);
        }
    }

    private static void Explore(Workspace workspace)
    {
        var explorer = new Explorer(() => workspace.Pipeline);
        Address[] views =
        [
            new([]),
            new([("show", "survival"), ("colour", "product")]),
            new([("by", "product"), ("colour", "calendar_quarter"), ("measure", "amount")]),
        ];
        foreach (
            var (path, address) in Explorer
                .Screens.Keys.Select(path => (path, views[0]))
                .Concat(views.Select(view => ("/explore", view)))
        )
            Assert.DoesNotMatch(
                NotANumber,
                Regex.Replace(
                    Explorer.Render(path, address, explorer.Show(path, address, default)),
                    "<[^>]*>",
                    " "
                )
            );
    }

    private static void RunBacktest(Workspace workspace)
    {
        using var source = workspace.Pipeline.OpenSource();
        var rows = ModelBacktest.Run(
            source,
            workspace.Pipeline.RunSettings(),
            new(2025, 3, 31),
            AwkwardBook.ExtractDay,
            default
        );
        Assert.All(rows, row => Assert.InRange(row.ExpectedLapses.Value, 0, row.Policies + 1e-6));
    }

    private void Try(IEnumerable<int> seeds, Action<Workspace, string> steps)
    {
        var failures = new ConcurrentQueue<string>();
        void TryBook(int seed)
        {
            using var workspace = new Workspace();
            var book = new AwkwardBook(seed);
            var file = workspace.Write("book.csv", RandomBook.Csv(book.Policies));
            var error = Record.Exception(() =>
            {
                if (Step("init", () => book.Configure(workspace, file)))
                    steps(workspace, file);
            });
            if (error is not null)
                failures.Enqueue($"Seed {seed}: {error}");
        }

        Parallel.ForEach(seeds, new ParallelOptions { MaxDegreeOfParallelism = 2 }, TryBook);

        foreach (var (outcome, books) in _outcomes.OrderBy(pair => pair.Key))
            output.WriteLine($"{books, 6} {outcome}");
        Assert.True(failures.IsEmpty, string.Join('\n', failures));
    }

    private void InProcess(Workspace workspace, string file)
    {
        if (!Step("load", () => workspace.Load(file)))
            return;

        // An earlier run gives the next one a drift to measure.
        Step("earlier run", () => workspace.Run("2025-05-31"));
        if (!Step("run", () => workspace.Run()))
            return;

        var breaches = StoredRanges.Breaches(workspace);
        Assert.True(breaches.Count == 0, string.Join('\n', breaches));
        foreach (var warning in workspace.Rows<WarningRow>())
            Assert.DoesNotMatch(NotANumber, warning.Message);
        foreach (
            var warning in workspace.Rows<WarningRow>().Where(row => row.Code == "not_computed")
        )
            Count($"absent: {warning.Message}");

        using var results = ResultStore.Require(workspace.Pipeline.Data);
        var exporter = new Exporter(results, results.Latest().RunId, default);
        Assert.DoesNotMatch(NotANumber, Regex.Replace(workspace.WriteReport(), "<[^>]*>", " "));
        exporter.Export(Exporter.TableNames, ExportFormat.Csv, workspace["export"]);
        Step("predict", () => Predict(workspace, results, file));
        Step("drivers", () =>
            workspace.Pipeline.FindDrivers(path: null, new(), cutOff: null, default)
        );
        Step("rank", () =>
            Assert.All(workspace.Pipeline.Rank(new(Months: 6), default).Policies(), call =>
                Assert.InRange(call.LapseProbability, 0, 1)
            )
        );
        Step("explore", () => Explore(workspace));
        Step("backtest", () => RunBacktest(workspace));
    }

    /// <summary>False if the step was refused, which only bad input or usage may cause.</summary>
    private bool Step(string name, Action step)
    {
        try
        {
            step();
            Count($"{name}: done");
            return true;
        }
        catch (LapseException refusal) when (refusal.Code != ExitCode.Failed)
        {
            Count($"{name}: {refusal.Message}");
            return false;
        }
    }

    private void Count(string outcome)
    {
        var kind = Regex.Replace(outcome, @"/\S+|[0-9][0-9,-]*", "…");
        _outcomes.AddOrUpdate(kind[..Math.Min(kind.Length, 110)], 1, (_, count) => count + 1);
    }
}
