namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>Judges medians, forecasts and the basis on public books.</summary>
internal static class RealBookStudies
{
    public static int Run(string directory) => Judge(directory, AllPass);

    public static int RunForecasts(string directory) => Judge(directory, BacktestStudy.Passes);

    public static int RunLate(string directory) => Judge(directory, LateStudy.Passes);

    public static int RunBasis(string directory) => Judge(directory, BasisStudy.Passes);

    private static int Judge(string directory, Func<string, bool> passes)
    {
        var missing = RealBook.All.FirstOrDefault(book =>
            !File.Exists(Path.Combine(directory, book.File))
        );
        if (missing is not null)
        {
            Console.Error.WriteLine(
                $"{directory} has no {missing.File}. "
                    + "docs/validation.md says where the books are from."
            );
            return 2;
        }

        return passes(directory) ? 0 : 1;
    }

    private static bool AllPass(string directory)
    {
        var curvesPass = CurveStudy.Passes(directory);
        Console.WriteLine();
        TailStudy.Print(directory);
        Console.WriteLine();
        var forecastsPass = BacktestStudy.Passes(directory);
        return curvesPass && forecastsPass;
    }
}
