namespace LapsePipeline.Benchmarks.Speed;

/// <summary>'lapse query' and the explorer, beside the duckdb shell on a table that it has already loaded.</summary>
internal static class QueryBenchmark
{
    private const string CutOff = "2025-12-31";
    private const string Peer = "DuckDB";
    private const string Ask = "curl -sf -o answer.json http://127.0.0.1:8718/api/query";

    // Complete policy years. Policies that began on one day and left in one year are taken together.
    private const string Sql = $"""
        WITH lives AS (
            SELECT CASE WHEN age < 35 THEN '0-34' WHEN age < 45 THEN '35-44' ELSE '45+' END AS age, score,
                date_sub('year', inception_date, DATE '{CutOff}' + 1) AS whole_years,
                CASE WHEN lapse_date <= DATE '{CutOff}' THEN date_sub('year', inception_date, lapse_date) + 1 END AS lapse_year,
                count(*) AS policies
            FROM policies GROUP BY ALL)
        SELECT age, score, policy_year, sum(policies) AS exposure,
            coalesce(sum(policies) FILTER (lapse_year = policy_year), 0) AS lapses
        FROM lives, generate_series(1, 100) AS years (policy_year)
        WHERE policy_year <= least(whole_years, coalesce(lapse_year, 100))
        GROUP BY ALL;
        """;

    public static int Run(Bench bench)
    {
        bench.Write("query.sql", Sql);
        bench.Run(
            $"""
            lapse simulate --policies {bench.Options.Policies} --out book.csv
            lapse load book.csv
            duckdb book.duckdb "CREATE TABLE policies AS FROM 'book.csv'"
            """
        );
        for (var repeat = 0; repeat < bench.Options.Repeats; repeat++)
        {
            bench.Time(
                "query",
                $"lapse query --by age --by score --by policy_year --cut-off {CutOff} --out ours.csv"
            );
            bench.Time(Peer, "duckdb -readonly -csv book.duckdb < query.sql > theirs.csv");
        }

        // Both must have given the same answer.
        bench.Run(
            "diff <(tail -n +2 ours.csv | cut -d, -f1-3,5 | sort) <(tail -n +2 theirs.csv | cut -d, -f1-3,5 | sort)"
        );
        var megabytes = TimeExplorer(bench);

        MarkdownTable.Headings("Work", "lapse", "Against", "Ratio", "Target");
        bench.Compare("Two columns by policy year", "query", Peer, "1");
        bench.Compare("A warm explorer, a new question", "new", Peer, "0.25");
        bench.Compare("A warm explorer, the same question again", "again", Peer, "0.25");
        Console.WriteLine($"\nThe explorer's peak memory was {megabytes:0} MB.");
        return 0;
    }

    private static double TimeExplorer(Bench bench)
    {
        var process = bench.Run("lapse explore --port 8718 > explorer.log 2>&1 & echo $!").Trim();
        try
        {
            bench.Run($"{Ask} --retry 20 --retry-connrefused --retry-delay 1");
            foreach (var age in Enumerable.Range(20, bench.Options.Repeats))
            {
                var question = $"{Ask}'?by=age&by=score&by=policy_year&where=age%3E{age}'";
                bench.Time("new", question);
                bench.Time("again", question);
            }

            return double.Parse(bench.Run($"grep VmHWM /proc/{process}/status | tr -dc 0-9"))
                / 1024;
        }
        finally
        {
            bench.Run($"kill {process}");
        }
    }
}
