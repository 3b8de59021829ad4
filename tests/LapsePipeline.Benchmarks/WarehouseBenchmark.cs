namespace LapsePipeline.Benchmarks;

/// <summary>A whole run with the counting done by each source. Needs the servers of .ci/servers, with psql, curl, sqlite3 and GNU time.</summary>
internal sealed class WarehouseBenchmark(Bench bench)
{
    public int Run()
    {
        if (Environment.GetEnvironmentVariable("TEST_POSTGRES_PORT") is not { } postgres || Environment.GetEnvironmentVariable("TEST_CLICKHOUSE_PORTS")?.Split(',') is not [var first, var second])
        {
            Console.Error.WriteLine("Start the servers first: eval \"$(.ci/servers start DIR)\"");
            return 2;
        }

        bench.Run($$"""
            lapse simulate --policies {{bench.Policies}} --out book.csv
            lapse load book.csv --data Local
            PGPASSWORD=$LAPSE_SOURCE_PASSWORD psql -q -v ON_ERROR_STOP=1 -h 127.0.0.1 -p {{postgres}} -U "$LAPSE_SOURCE_USER" postgres -c 'DROP TABLE IF EXISTS book' \
              -c 'CREATE UNLOGGED TABLE book (policy_id text, inception_date date, lapse_date date, age int, score text)' -c '\copy book FROM book.csv CSV HEADER' -c 'VACUUM ANALYZE book'
            send() { curl -sS --fail-with-body --noproxy '*' -u "$LAPSE_SOURCE_USER:$LAPSE_SOURCE_PASSWORD" "http://127.0.0.1:$1/" --data-binary @-; }
            shard=0
            for port in {{first}} {{second}}; do
              echo 'DROP TABLE IF EXISTS part' | send $port
              echo 'CREATE TABLE part (policy_id String, inception_date Date, lapse_date Nullable(Date), age UInt8, score String) ENGINE = MergeTree ORDER BY inception_date' | send $port
              (echo 'INSERT INTO part FORMAT CSV'; awk -v shard=$shard 'NR > 1 && NR % 2 == shard { sub(",,", ",\\N,"); print }' book.csv) | send $port
              shard=1
            done
            echo 'CREATE TABLE IF NOT EXISTS book AS part ENGINE = Distributed(pair, default, part)' | send {{first}}
            """);
        bench.Write("Local.json", "{}");
        bench.Write("PostgreSql.json", $$"""{ "Source": { "Kind": "PostgreSql", "Host": "127.0.0.1", "Port": {{postgres}}, "Database": "postgres", "Table": "book" } }""");
        bench.Write("ClickHouse.json", $$"""{ "Source": { "Kind": "ClickHouse", "Host": "127.0.0.1", "Port": {{first}}, "Table": "book" } }""");

        string[] sources = ["Local", "ClickHouse", "PostgreSql"];
        for (var repeat = 0; repeat < bench.Repeats; repeat++)
            foreach (var source in sources) bench.Time(source, $"lapse run --force --cut-off 2025-12-31 --config {source}.json --data {source}");

        Console.WriteLine("| Source | Whole run | Per million policies | Peak memory of lapse |\n|---|---|---|---|");
        foreach (var source in sources) Console.WriteLine($"| {source} | {bench[source].Seconds:0.0} s | {bench[source].Seconds * 1e6 / bench.Policies:0.00} s | {bench[source].PeakMegabytes:0} MB |");
        var agree = sources.Select(source => bench.Run($"sqlite3 {source}/results.db 'SELECT * FROM latest_grouped_counts'")).Distinct().Count() == 1;
        Console.WriteLine($"\nThe grouped counts {(agree ? "are identical" : "DIFFER")}. policies.db takes {new FileInfo(Path.Combine(bench.Root, "Local/policies.db")).Length / (double)bench.Policies:0} bytes a policy.");
        return agree ? 0 : 1;
    }
}
