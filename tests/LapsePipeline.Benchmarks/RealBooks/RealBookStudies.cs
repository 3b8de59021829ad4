namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>Judges the default medians and forecasts on three public books.</summary>
internal static class RealBookStudies
{
    public static int Run(string directory)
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

        var curvesPass = CurveStudy.Passes(directory);
        Console.WriteLine();
        TailStudy.Print(directory);
        Console.WriteLine();
        var forecastsPass = BacktestStudy.Passes(directory);
        return curvesPass && forecastsPass ? 0 : 1;
    }
}
