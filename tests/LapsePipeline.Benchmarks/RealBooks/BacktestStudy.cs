using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>The forecast for twelve months from each cut-off, against what followed.</summary>
internal static class BacktestStudy
{
    private const double MostOfNaiveError = 0.8;
    private const double MostOverNaiveInBook = 0.1;
    private const int LeastHeld = 27;
    private const double HighestScore = 1.4;

    // The interval score of 95% limits: their width, and 2/0.05 times any miss.
    private const double MissPenalty = 40;

    public static bool Passes(string directory)
    {
        MarkdownTable.Headings("Book", "Cut-off", "Lapses", "Forecast (95%)", "Naive");
        var byBook = RealBook.All.Select(book => (book.Name, Rows: Run(book, directory))).ToList();
        var all = byBook.SelectMany(book => book.Rows).ToList();

        Console.WriteLine();
        MarkdownTable.Headings("Book", "Error", "Naive error", "Limits held", "Score");
        foreach (var (name, rows) in byBook.Append(("All", all)))
        {
            MarkdownTable.Row(
                name,
                $"{rows.Average(Error):0.000}",
                $"{rows.Average(NaiveError):0.000}",
                $"{rows.Count(Held)} of {rows.Count}",
                $"{rows.Average(Score):0.00}"
            );
        }

        return all.Average(Error) <= MostOfNaiveError * all.Average(NaiveError)
            && byBook.TrueForAll(book =>
                book.Rows.Average(Error) <= book.Rows.Average(NaiveError) + MostOverNaiveInBook
            )
            && all.TrueForAll(row => row.ExpectedLapses.Lower > 0)
            && all.Count(Held) >= LeastHeld
            && all.Average(Score) <= HighestScore;
    }

    private static List<BacktestRow> Run(RealBook book, string directory)
    {
        using var loaded = new LoadedBook(book, File.ReadLines(Path.Combine(directory, book.File)));
        var rows = new List<BacktestRow>();
        foreach (var cutOff in book.CutOffs)
        {
            var row = loaded.BacktestAt(cutOff, book.CompleteTo);
            var (forecast, lower, upper) = row.ExpectedLapses;
            MarkdownTable.Row(
                book.Name,
                cutOff.Iso(),
                $"{row.ActualLapses:N0}",
                $"{forecast:N0} ({lower:N0} to {upper:N0}){(Held(row) ? "" : " missed")}",
                $"{row.NaiveLapses:N0}"
            );
            rows.Add(row);
        }

        return rows;
    }

    private static double Error(BacktestRow row) =>
        Math.Abs(Math.Log(row.ExpectedLapses.Value / row.ActualLapses));

    private static double NaiveError(BacktestRow row) =>
        Math.Abs(Math.Log(row.NaiveLapses.Value / row.ActualLapses));

    private static bool Held(BacktestRow row) => Miss(row) == 0;

    private static double Score(BacktestRow row) =>
        Math.Log(row.ExpectedLapses.Upper.Value / row.ExpectedLapses.Lower.Value)
        + MissPenalty * Miss(row);

    private static double Miss(BacktestRow row)
    {
        var (_, lower, upper) = row.ExpectedLapses;
        var nearest = Math.Clamp(row.ActualLapses, lower.Value, upper.Value);
        return Math.Abs(Math.Log(row.ActualLapses / nearest));
    }
}
