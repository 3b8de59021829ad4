using System.Net;
using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Generation;
using LapsePipeline.Predicting;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Results;
using LapsePipeline.Survival;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.Properties;

/// <summary>
/// 'lapse predict', the summary and the report give the figures of the stored tables. The tables
/// are read off fresh fits, and the others off snapshots.
/// </summary>
public class SameFigureTests
{
    private const double Rounding = 1e-9;

    public enum Awkwardness
    {
        LateEntry,
        CoarseDates,
        ThinSegments,
    }

    public static MatrixTheoryData<string, Awkwardness> Studies =>
        new(AwkwardBook.Distributions, Enum.GetValues<Awkwardness>());

    [Theory]
    [MemberData(nameof(Studies))]
    [Trait("Category", "Slow")]
    public void Every_way_of_asking_gives_the_stored_figure(string distribution, Awkwardness kind)
    {
        using var workspace = RunStudy(distribution, kind);
        using var results = ResultStore.Require(workspace.Pipeline.Data);
        var fitted = workspace.Rows<ModelRow>().FindAll(row => row.Status == FitStatus.Fitted);

        Assert.Contains(fitted, model => model.Key.Model == "age+score");
        Assert.Equal(
            kind == Awkwardness.CoarseDates,
            workspace.Rows<WarningRow>().Exists(row => row.Code == "coarse_dates")
        );
        foreach (var model in fitted)
        {
            AssertPredictions(results, model.Key);
            AssertSummary(results, model.Key);
        }

        AssertReport(workspace, results);
    }

    private static Workspace RunStudy(string distribution, Awkwardness kind)
    {
        var seed = 100 * (int)kind + Array.IndexOf(AwkwardBook.Distributions, distribution);
        var ofKind = kind switch
        {
            Awkwardness.LateEntry => """ "ObservationStart": "2022-01-01", """,
            Awkwardness.CoarseDates => """ "IntervalMonths": 12, """,
            _ => """ "SegmentBy": ["branch"], """,
        };
        var workspace = new Workspace(
            $$"""
            { "Study": { {{ofKind}} "CutOff": "2025-12-31", "Distributions": ["{{distribution}}"],
              "ReferenceTable": "basis.csv", "Months": [12, 24, 150],
              "Models": [{ "Name": "overall" }, { "Terms": ["age", "score"] },
                { "Name": "shaped", "Terms": ["score"], "ShapeBy": "score" }] } }
            """
        );
        workspace.Write("basis.csv", "policy_year,rate\n1,0.1\n2,0.2\n");

        var truth = new Simulation
        {
            Policies = 2500,
            Seed = seed,
            OtherExitRate = 0.02,
            RenewalShare = 0.3,
        };
        var lines = File.ReadAllLines(workspace.Simulate("book.csv", truth));
        var rows = lines.Skip(1).Select((line, row) => Disguised(line, row, kind));
        workspace.LoadText(string.Join('\n', rows.Prepend($"{lines[0]},branch")));
        workspace.Run();
        return workspace;
    }

    private static string Disguised(string line, int row, Awkwardness kind)
    {
        var dated =
            kind == Awkwardness.CoarseDates
                ? Regex.Replace(line, @"(\d{4})-\d\d-\d\d", "$1-01-01")
                : line;
        return dated + (row % 12 == 0 ? ",thin" : ",thick");
    }

    private static void AssertPredictions(ResultStore results, ModelKey key)
    {
        var run = results.Latest();
        var choice = new ModelChoice(key.Segment, key.Model, key.Distribution);
        var predictor = new Predictor(results, run, choice, months: 12).ForPolicy(_ => null);
        Prediction Predict(string group, double duration, int months) =>
            predictor.OfGroup(group, MonthsAhead.FromDuration(duration, months));

        foreach (var row in results.Rows<LifetimeRow>(run.RunId, key: key))
            AssertSame(row.MedianMonths, Predict(row.RiskGroup, 0, 12).RemainingMedian);

        foreach (var row in results.Rows<RemainingLifetimeRow>(run.RunId, key: key))
            AssertSame(row.MedianMonths, Predict(row.RiskGroup, row.Month, 12).RemainingMedian);

        foreach (var row in results.Rows<FittedRateRow>(run.RunId, key: key))
        {
            var prediction = Predict(row.RiskGroup, row.FromMonth, row.ToMonth - row.FromMonth);
            AssertSame(row.FittedRate, prediction.LapseProbability?.Value);
        }

        foreach (var row in results.Rows<IndexRow>(run.RunId, key: key))
        {
            var prediction = Predict(row.RiskGroup, 0, row.Month);
            AssertSame(row.LapseIndex, prediction.LapseIndex);
            AssertSame(row.RiskScore, prediction.RiskScore);
            AssertSame(1 - row.Survival?.Value, prediction.LapseProbability?.Value);
            Assert.Equal(row.IsExtrapolated, prediction.IsExtrapolated);
        }
    }

    private static void AssertSummary(ResultStore results, ModelKey key)
    {
        var run = results.Latest();
        var choice = new ModelChoice(key.Segment, key.Model, key.Distribution);
        var summary = new RunSummary(results, run, choice).Segment(key.Segment);

        var observed = results.Rows<ObservedLifetimeRow>(
            run.RunId,
            key.Segment,
            riskGroup: "baseline"
        );
        Assert.Equal(observed.Single().MedianMonths, summary.Lifetime.MedianMonths);
        Assert.Equal(
            results.Rows<LifetimeRow>(run.RunId, key: key).Select(row => row.MedianMonths),
            summary.Groups.Select(group => group.MedianMonths)
        );
        Assert.Equal(
            results.RowsAtMonth<IndexRow>(run.RunId, key, 12).Select(row => row.LapseIndex),
            summary.Groups.Select(group => group.LapseIndex)
        );
    }

    // The report works out its fitted survival and rates itself, and prints them side by side.
    private static void AssertReport(Workspace workspace, ResultStore results)
    {
        var runId = results.Latest().RunId;
        var text = WebUtility.HtmlDecode(workspace.WriteReport());
        var chosen = workspace.Rows<ModelRow>().FindAll(row => row.IsChosen);
        Assert.NotEmpty(chosen);
        foreach (var key in chosen.Select(model => model.Key))
        {
            var rates = results
                .Rows<FittedRateRow>(runId, key: key)
                .FindAll(row => row.ToMonth == 24);
            var survival = results
                .RowsAtMonth<IndexRow>(runId, key, 24)
                .ToDictionary(row => row.RiskGroup, row => row.Survival);
            Assert.NotEmpty(rates);
            foreach (var row in rates.Where(row => row.FittedRate is not null))
            {
                var (value, lower, upper) = survival[row.RiskGroup];
                var cells = CellsOfRow(text, row.RiskGroup, $"{row.FromMonth}–{row.ToMonth}");
                Assert.Contains(
                    ($"{row.FittedRate:0.0%}", $"{value:0.0%} ({lower:0.0%} to {upper:0.0%})"),
                    cells.Select(line => (line[5], line[7]))
                );
            }

            var own = results
                .Rows<ObservedLifetimeRow>(runId, key.Segment, riskGroup: "baseline")
                .Single()
                .MedianMonths;
            if (own?.Upper is not null)
                Assert.Contains(
                    $"{own.Value:N1} months (95% limits {own.Lower:N1} to {own.Upper:N1})",
                    text
                );
        }
    }

    private static IEnumerable<string[]> CellsOfRow(string html, string group, string months)
    {
        static string[] Cells(string row) =>
            [
                .. Regex
                    .Matches(row, "<t[dh][^>]*>(.*?)</t[dh]>")
                    .Select(cell => cell.Groups[1].Value),
            ];

        return html.Split("<tr>")
            .Select(Cells)
            .Where(cells => cells.Length >= 8 && cells[0] == group && cells[1] == months);
    }

    private static void AssertSame(Estimate stored, Estimate asked)
    {
        AssertSame(stored?.Value, asked?.Value);
        AssertSame(stored?.Lower, asked?.Lower);
        AssertSame(stored?.Upper, asked?.Upper);
    }

    private static void AssertSame(double? stored, double? asked)
    {
        if (stored is { } expected)
            Near.Absolute(expected, asked, Rounding * Math.Max(1, Math.Abs(expected)));
        else
            Assert.Null(asked);
    }
}
