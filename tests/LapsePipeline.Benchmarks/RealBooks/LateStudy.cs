using LapsePipeline.Deriving;
using MathNet.Numerics.Distributions;

namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>
/// Gives each lapse of a real book a generated delay, and completes the last quarter from what was
/// known at each cut-off.
/// </summary>
internal static class LateStudy
{
    private const double MeanDelayDays = 45;

    // Some months are keyed in faster than others.
    private const double SpreadOfSpeed = 0.15;
    private const int CutOffs = 12;
    private const int Quarter = 3;
    private const double MostErrorLeft = 1 / 3.0;

    // The gym books a third of its lapses on one day, and little can be known of those that same month.
    private const double MostErrorLeftInBook = 0.4;

    public static bool Passes(string directory)
    {
        MarkdownTable.Headings(
            "Book",
            "Error as reported",
            "Error when completed",
            "Months' limits held"
        );
        var all = new List<Trial>();
        var passes = true;
        foreach (var book in RealBook.All)
        {
            var rows = File.ReadLines(Path.Combine(directory, book.File))
                .Skip(1)
                .Select(line => line.Replace("\"", "").Split(','))
                .ToList();
            var trials = ParallelEnumerable
                .Range(0, CutOffs)
                .Select(step => Try(book, rows, step))
                .ToList();

            Print(book.Name, trials);
            passes &= ShareOfErrorLeft(trials) < MostErrorLeftInBook;
            all.AddRange(trials);
        }

        Print("All", all);
        return passes
            && ShareOfErrorLeft(all) < MostErrorLeft
            && ShareHeld(all) is >= 0.9 and <= 0.99;
    }

    private static void Print(string name, List<Trial> trials) =>
        MarkdownTable.Row(
            name,
            $"{trials.Average(trial => trial.ErrorReported):0.0%}",
            $"{trials.Average(trial => trial.ErrorCompleted):0.0%}",
            $"{ShareHeld(trials):0%}"
        );

    private static double ShareOfErrorLeft(List<Trial> trials) =>
        trials.Sum(trial => trial.ErrorCompleted) / trials.Sum(trial => trial.ErrorReported);

    private static double ShareHeld(List<Trial> trials) =>
        trials.Average(trial => trial.MonthsHeld) / Quarter;

    private static Trial Try(RealBook book, List<string[]> rows, int step)
    {
        var cutOff = book.CompleteTo.AddDays(1).AddMonths(-2 * step).AddDays(-1);
        var start =
            book.ObservedFrom == default
                ? ""
                : $"\"ObservationStart\": \"{book.ObservedFrom.Iso()}\"";
        var settings =
            $$"""{ "Input": { "Columns": { "ReportedDate": "reported" } }, "Study": { {{start}} } }""";
        using var loaded = new LoadedBook(
            book with
            {
                Settings = settings,
            },
            KnownAt(cutOff, rows, new Random(step))
        );

        var months = new LateLapses(loaded.FitAt(cutOff)).Rows.Take(Quarter).ToList();
        var actual = months.ConvertAll(month =>
            rows.Count(row => IsLapse(row) && row[2][..7] == month.Month[..7])
        );
        return new Trial(
            ErrorReported: Math.Abs(
                (double)months.Sum(month => month.ReportedLapses) / actual.Sum() - 1
            ),
            ErrorCompleted: Math.Abs(
                months.Sum(month => month.ExpectedLapses.Value) / actual.Sum() - 1
            ),
            MonthsHeld: months
                .Zip(actual)
                .Count(month =>
                    month.First.ExpectedLapses.Lower <= month.Second
                    && month.Second <= month.First.ExpectedLapses.Upper
                )
        );
    }

    private static IEnumerable<string> KnownAt(DateOnly cutOff, List<string[]> rows, Random random)
    {
        var speeds = Enumerable
            .Range(0, 120)
            .Select(_ => LogNormal.Sample(random, 0, SpreadOfSpeed))
            .ToArray();

        yield return "policy_id,inception_date,lapse_date,other_exit_date,reported";
        foreach (var row in rows.Where(row => DateOnly.Parse(row[1]) <= cutOff))
        {
            var exits = ",,";
            if (DateOnly.TryParse(row[2], out var exit) && exit <= cutOff)
            {
                var meanDelay =
                    MeanDelayDays / speeds[(12 * exit.Year + exit.Month) % speeds.Length];
                var reported = exit.AddDays((int)Exponential.Sample(random, 1 / meanDelay));
                exits =
                    !IsLapse(row) ? $",{row[2]},"
                    : reported <= cutOff ? $"{row[2]},,{reported.Iso()}"
                    : exits;
            }

            yield return $"{row[0]},{row[1]},{exits}";
        }
    }

    private static bool IsLapse(string[] row) => row[3] is "Lapsed" or "Surrender";

    private sealed record Trial(double ErrorReported, double ErrorCompleted, int MonthsHeld);
}
