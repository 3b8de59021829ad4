using LapsePipeline.Benchmarks;
using LapsePipeline.Benchmarks.GeneratedBooks;
using LapsePipeline.Benchmarks.RealBooks;
using LapsePipeline.Benchmarks.Speed;

return args switch
{
    ["louw"] => LouwSimulation.Run(),
    ["rioux"] => RiouxSimulation.Run(),
    ["books", var directory] => RealBookStudies.Run(directory),
    ["basis", var directory] => RealBookStudies.RunBasis(directory),
    ["forecasts", var directory] => RealBookStudies.RunForecasts(directory),
    ["late", var directory] => RealBookStudies.RunLate(directory),
    ["coverage"] => CoverageStudy.Run(books: 100),
    ["coverage", var books] => CoverageStudy.Run(int.Parse(books)),
    ["speed", .. var options] => SpeedBenchmark.Run(Bench.SetUp(options)),
    ["forecast-coverage"] => ForecastCoverage.Run(),
    ["rank", .. var options] => RankBenchmark.Run(Bench.SetUp(options)),
    ["query", .. var options] => QueryBenchmark.Run(Bench.SetUp(options)),
    ["periods", .. var options] => new PeriodBooks(Bench.SetUp(options)).Run(),
    ["warehouse", .. var options] => new WarehouseBenchmark(Bench.SetUp(options)).Run(),
    _ => Usage(),
};

static int Usage()
{
    Console.Error.WriteLine(
        "From the repository's root: "
            + "dotnet run -c Release --project tests/LapsePipeline.Benchmarks -- COMMAND"
    );
    Console.Error.WriteLine(
        """
          louw               Louw's simulation study: bias, and the coverage of 95% limits
          rioux              Rioux and Luong's simulation
          books DIR          medians and forecasts on the real books in DIR
          forecasts DIR      those forecasts alone
          late DIR           the last quarter of those books, completed for generated delays
          basis DIR          next year's error of the drafted basis, and of common practice
          coverage           the default limits on generated books  [BOOKS of each kind and size]
          forecast-coverage  those of the forecast, on 200 small books
          speed              lapse beside R and the sqlite3 shell   [--policies N] [--repeats N] [--huge]
          periods            policies with a history                [--policies N] [--repeats N]
          query              a query beside the duckdb shell        [--policies N] [--repeats N]
          rank               a call list, from a tenth of N         [--policies N] [--repeats N]
          warehouse          counting in PostgreSQL and ClickHouse  [--policies N] [--repeats N]
        """
    );
    return 2;
}
