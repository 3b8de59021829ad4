using System.Text;
using LapsePipeline.Tests.Warehouses;

namespace LapsePipeline.Tests.Platform;

/// <summary>The real worker, a real PostgreSQL and a mock receiver together.</summary>
[Trait("Category", "Slow")]
public class WholeCycleTests(ITestOutputHelper output)
{
    private const string InForceShown =
        "SELECT policies FROM latest_forecast_totals WHERE risk_group = 'baseline' AND months_ahead = 1";

    [Fact]
    public void Through_a_year_neither_database_shows_a_wrong_or_held_run_and_the_operator_is_told_of_each()
    {
        using var mirror = new TestMirror();
        using var receiver = new Receiver();
        using var workspace = new Workspace(
            MonthlyBook.Settings(
                $"{ServedWorker.Listen} \"Webhook\": \"{receiver.Address}\",",
                mirror.Section()
            )
        );
        using var worker = new ServedWorker(workspace);
        var expected = new List<string>();
        var runs = 0;

        // The receiver is told after publishing, so both databases are then as they will stay.
        void Send(string name, string text, string notice, int shownMonth)
        {
            expected.Add(notice);
            workspace.Drop(name, text);
            Executable.Until(() => receiver.Events.Count >= expected.Count);
            Assert.Equal(expected, receiver.Events);
            Assert.Equal([InForce(shownMonth)], workspace.Query<long>(InForceShown));
            Assert.Equal([InForce(shownMonth)], mirror.Query<long>(InForceShown));
        }

        for (var month = 1; month <= 12; month++)
        {
            if (month % 4 == 0)
                Send(
                    $"thin-{month}.csv",
                    MonthlyBook.Thinned(month),
                    $"run_held {++runs} omitted_in_force",
                    month - 1
                );
            Send($"good-{month}.csv", MonthlyBook.Whole(month), $"run_succeeded {++runs}", month);
            var (code, text) = WrongFile(month);
            Send($"wrong-{month}.csv", text, $"file_refused wrong-{month}.csv {code}", month);
        }

        worker.Process.Terminate().Succeeded();
        mirror.AssertEquals(workspace);
        var stored = Directory
            .GetFiles(workspace["data"], "*", SearchOption.AllDirectories)
            .Select(file => Encoding.UTF8.GetString(File.ReadAllBytes(file)));
        foreach (
            var text in stored.Append(worker.Process.Errors).Append(string.Concat(receiver.Notices))
        )
            Assert.All([ServedWorker.Token, Receiver.SecretPath, TestWarehouse.Password], secret =>
                Assert.DoesNotContain(secret, text)
            );
    }

    /// <summary>Set TEST_KILLS=200 for the long version.</summary>
    [Fact]
    public void After_kills_while_loading_running_and_publishing_both_databases_agree()
    {
        var kills = int.Parse(Environment.GetEnvironmentVariable("TEST_KILLS") ?? "6");
        using var mirror = new TestMirror();
        using var workspace = new Workspace(
            MonthlyBook.Settings("\"KeepRuns\": 2,", mirror.Section())
        );
        string[] extracts =
        [
            workspace.Write("a.csv", MonthlyBook.Whole(12)),
            workspace.Write("b.csv", MonthlyBook.Whole(12) + "X,2025-01-01,,Active,Low\n"),
        ];
        workspace.Lapse("run", extracts[0]).Succeeded();

        // Each stage begins by writing to its file. How long it lasts is learnt from kills that are too late.
        (string Name, string File)[] stages =
        [
            ("loading", "writer.lock.txt"),
            ("running", "results.db"),
            ("publishing", "published.json"),
        ];
        double[] milliseconds = [600, 1_200, 500];
        var random = new Random(27);
        var outcomes = new List<string>();
        for (var trial = 1; outcomes.Count < kills; trial++)
        {
            var stage = outcomes.Count % stages.Length;
            var file = workspace[$"data/{stages[stage].File}"];
            var writtenBefore = File.GetLastWriteTimeUtc(file);
            using var process = workspace.Start("run", extracts[trial % 2], "--replace", "--force");
            Executable.Until(() =>
                File.GetLastWriteTimeUtc(file) != writtenBefore || process.HasExited
            );
            Thread.Sleep(TimeSpan.FromMilliseconds(random.NextDouble() * milliseconds[stage]));
            process.Kill();
            if (process.ExitCode == 0)
            {
                milliseconds[stage] *= 0.8;
                continue;
            }

            var isBehind = !mirror.ShownRun().SequenceEqual(workspace.ShownRun());
            outcomes.Add($"{stages[stage].Name}, mirror {(isBehind ? "behind" : "level")}");

            // Even before it is caught up, the mirror shows one whole run.
            Assert.Contains(
                Assert.Single(mirror.Query<long>(InForceShown)) - InForce(12),
                new long[] { 0, 1 }
            );
            using (workspace.Pipeline.Lock("test", default))
                Publishing.Mirror.Of(workspace.Settings()).Publish(replaces: false, default);
            mirror.AssertEquals(workspace);
        }

        output.WriteLine(string.Join(", ", outcomes.Order().CountBy(outcome => outcome)));
    }

    private static long InForce(int month) =>
        MonthlyBook.Rows(month).Count(row => row.Contains("Active"));

    private static (string Code, string Text) WrongFile(int month)
    {
        var rows = MonthlyBook.Rows(month);
        var lastDay = $"{new DateOnly(2025, 1, 1).AddMonths(month).AddDays(-1):O}";
        return (month % 6) switch
        {
            0 => ("older_extract", MonthlyBook.Whole(month - 9)),
            1 => ("past_rewritten", MonthlyBook.LapsesAsDeaths(month)),
            2 => (
                "exits_on_one_day",
                MonthlyBook.Whole(month).Replace(",,Active", $",{lastDay},Lapsed")
            ),
            3 => ("factor_recoded", MonthlyBook.Whole(month).Replace("High", "Low")),
            4 => ("file_cut_short", MonthlyBook.Text(rows.Take(1_000)) + rows[1_000][..12]),
            _ => ("ids_changed", MonthlyBook.Text(rows.Select(row => row.TrimStart('0')))),
        };
    }
}
