using System.Diagnostics;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Benchmarks.Speed;

/// <summary>A reader of results.db that asks every 10 ms, and never waits.</summary>
internal static class Dashboard
{
    private const string Query = "SELECT cut_off FROM latest_runs";
    private const int PauseMilliseconds = 10;

    /// <returns>Each stretch for which it was shut out.</returns>
    public static List<TimeSpan> Waits(string results, Action during)
    {
        using var reader = new SqliteConnection($"Data Source={results};Pooling=False");
        reader.Open();

        var waits = new List<TimeSpan>();
        var shutOut = new Stopwatch();
        var work = Task.Run(during);
        while (!work.Wait(PauseMilliseconds))
        {
            if (raw.sqlite3_exec(reader.Handle, Query) != raw.SQLITE_OK)
            {
                shutOut.Start();
            }
            else if (shutOut.IsRunning)
            {
                waits.Add(shutOut.Elapsed);
                shutOut.Reset();
            }
        }

        return [.. waits, shutOut.Elapsed];
    }
}
