using static LapsePipeline.Benchmarks.Speed.SpeedBenchmark;

namespace LapsePipeline.Benchmarks.Speed;

/// <summary>Many segments, many factors, or many years of entry.</summary>
internal sealed class WideStudies(Bench bench)
{
    private const string SegmentsInR = "R, by segment";
    private const string SegmentsInDuck = "DuckDB and R, by segment";
    private const string WholeRun = "The whole run";
    private const string TenYears = "Ten years";
    private const string Summary = """ "Detail": "Summary" """;

    // The heap that .NET allows itself in a container of 1 GB.
    private const string Capped = "env DOTNET_GCHeapHardLimit=0x30000000";

    private const string AddFactors = """
        { for (f = 0; f < 10; f++) $0 = $0 "," (NR == 1 ? "f" f : "v" int(3 * rand())); print }
        """;

    private readonly Dictionary<string, double> _megabytesStored = [];

    private long Policies => bench.Options.Policies / 10;

    public void Time()
    {
        Prepare();
        for (var repeat = 0; repeat < bench.Options.Repeats; repeat++)
        {
            TimeSegments();
            TimeTwoHundredSegments();
            TimeYears(TenYears, years: 10);
            TimeYears("forty years", years: 40);
        }

        // These take minutes each, and run once.
        TimeReaders();
        TimeStudy("factors", "factors.csv", Capped);
        TimeStudy("factors-summary", "factors.csv", Capped);
    }

    public void Print()
    {
        var growthOfCounts = (double)GroupedCounts(years: 40) / GroupedCounts(years: 10);
        var factors = $"Ten factors of three levels, {Policies / 5:N0} policies, 1 GB cap";

        bench.Compare("1,000 segments, default settings", "segments", SegmentsInR, "1");
        bench.Compare("The same", "segments", SegmentsInDuck, "");
        bench.Compare("The same with `Summary`", "segments-summary", SegmentsInR, "");
        bench.Compare("The same with three laws", "laws", SegmentsInR, "");
        bench.Show("200 segments, a second run", "200", "400 MB");
        bench.Compare(
            "Readers of 1,000 segments: the longest wait",
            "longest wait",
            WholeRun,
            "1 s"
        );
        bench.Compare("All their waits together", "all waits", WholeRun, "");
        bench.Show(factors, "factors", "Runs");
        bench.Show("The same with `Summary`", "factors-summary", "");
        bench.Compare(
            "Forty years of entry",
            "forty years",
            TenYears,
            $"{growthOfCounts:0.0}, as the counts grow"
        );

        var small = string.Join(", ", MegabytesOfSmallRuns().Select(size => $"{size:0.0}"));
        var stored = string.Join(
            ", ",
            _megabytesStored.Select(study => $"{study.Key} {study.Value:N0}")
        );
        Console.WriteLine($"\nMB that three small runs add: {small}. MB stored: {stored}.");
    }

    private void Prepare()
    {
        var bySegment = """ "SegmentBy": ["branch"] """;
        var names = Enumerable.Range(0, 10).Select(factor => $"f{factor}").ToList();
        var factors = names.Select(name => $$"""{ "Name": "{{name}}" }""");
        var byFactors = $""" "Factors": [{string.Join(", ", factors)}] """;

        // The factors are noise, so the model of all ten must be named to get the forecasts and
        // assumptions that it would have on a real book.
        var byAllTen = $$""" "Forecast": { "Model": "{{string.Join('+', names)}}" } """;
        WriteStudy("laws", bySegment, AsInR);
        WriteStudy("segments", bySegment);
        WriteStudy("segments-summary", bySegment, Summary);
        WriteStudy("factors", byFactors, byAllTen);
        WriteStudy("factors-summary", byFactors, byAllTen, Summary);

        bench.Run(
            $$"""
            lapse simulate --policies {{Policies}} --out 10.csv
            lapse simulate --policies {{Policies}} --out 40.csv --first-month 1986-01 \
                --entry-months 480
            awk '{ print $0 "," (NR == 1 ? "branch" : NR % 1000) }' 10.csv > 1000.csv
            awk '{ print $0 "," (NR == 1 ? "branch" : NR % 200) }' 10.csv > 200.csv
            lapse simulate --policies 20000 --out small.csv
            awk '{ print $0 "," (NR == 1 ? "branch" : NR % 4) }' small.csv > 4.csv
            head -n {{Policies / 5 + 1}} 10.csv | awk '{{AddFactors}}' > factors.csv
            """
        );
    }

    private void WriteStudy(string name, params string[] entries) =>
        bench.Write($"{name}.json", $$"""{ "Study": { {{string.Join(", ", entries)}} } }""");

    private void TimeStudy(string name, string file, string launcher = "")
    {
        bench.Time(name, $"{launcher} lapse run {file} --config {name}.json {AtCutOff}");
        _megabytesStored[name] = MegabytesOfResults();
        bench.Run("rm -r data");
    }

    private double MegabytesOfResults() =>
        new FileInfo(bench.PathOf("data/results.db")).Length / 1e6;

    /// <summary>What each of three monthly runs of 20,000 policies in four segments adds.</summary>
    private List<double> MegabytesOfSmallRuns()
    {
        bench.Run("lapse load 4.csv --config segments.json");
        List<double> sizes = [0];
        foreach (var cutOff in new[] { "2025-10-31", "2025-11-30", "2025-12-31" })
        {
            bench.Run($"lapse run --config segments.json --cut-off {cutOff}");
            sizes.Add(MegabytesOfResults());
        }

        bench.Run("rm -r data");
        return [.. sizes.Zip(sizes.Skip(1), (before, after) => after - before)];
    }

    private void TimeSegments()
    {
        TimeStudy("laws", "1000.csv");
        bench.Time(SegmentsInR, $"{Peer} segments 1000.csv");
        bench.Time(SegmentsInDuck, $"{FullPeer} 2025-12-31 1000.csv");
        TimeStudy("segments", "1000.csv");
        TimeStudy("segments-summary", "1000.csv");
    }

    private void TimeTwoHundredSegments()
    {
        bench.Run("lapse run 200.csv --config segments.json --cut-off 2025-11-30");
        bench.Time("200", $"lapse run --config segments.json {AtCutOff}");
        bench.Run("rm -r data");
    }

    // The second run, so that there is a first to read.
    private void TimeReaders()
    {
        bench.Run("lapse run 1000.csv --config segments.json --cut-off 2025-11-30");
        var waits = Dashboard.Waits(bench.PathOf("data/results.db"), during: () =>
            bench.Time(WholeRun, $"lapse run --config segments.json {AtCutOff}")
        );
        bench.Record(
            "longest wait",
            new Timing(waits.Max().TotalSeconds, PeakMegabytes: 0, Output: "")
        );
        bench.Record(
            "all waits",
            new Timing(waits.Sum(wait => wait.TotalSeconds), PeakMegabytes: 0, Output: "")
        );
        bench.Run("rm -r data");
    }

    private void TimeYears(string name, int years)
    {
        bench.Run($"rm -rf {years}");
        bench.Time(name, $"lapse run {years}.csv --config defaults.json --data {years} {AtCutOff}");
    }

    private long GroupedCounts(int years) =>
        long.Parse(bench.Run($"sqlite3 {years}/results.db 'SELECT count(*) FROM grouped_counts'"));
}
