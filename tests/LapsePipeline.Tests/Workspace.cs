using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Generation;
using LapsePipeline.Intake;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Results;
using LapsePipeline.Running;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;

namespace LapsePipeline.Tests;

/// <summary>
/// A scratch directory with a settings file and real databases, driven in process or through the
/// executable.
/// </summary>
internal sealed class Workspace : IDisposable
{
    public const string Header = "policy_id,inception_date,lapse_date,age,score\n";

    public Workspace(string settings = "{}") => Configure(settings);

    public string Root { get; } = Directory.CreateTempSubdirectory("lapse-test-").FullName;

    public FakeTimeProvider Clock { get; } =
        new(new DateTimeOffset(2026, 1, 15, 12, 0, 0, TimeSpan.Zero));

    public Pipeline Pipeline => new(Settings(), Clock, _ => { });

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>With the demo's policies loaded, and not yet run.</summary>
    public static Workspace Demo(string moreStudy = "")
    {
        var workspace = new Workspace(DemoSettings(moreStudy));
        workspace.LoadText(DemoBook.Policies());
        return workspace;
    }

    /// <param name="moreStudy">
    /// Entries for the Study section, each followed by a comma. Distributions replace the demo's.
    /// </param>
    public static string DemoSettings(string moreStudy)
    {
        var settings = DemoBook.Settings;
        if (moreStudy.Contains("\"Distributions\"", StringComparison.Ordinal))
            settings = Regex.Replace(settings, "\"Distributions\".*", "");

        return settings.Replace("\"Study\": {", "\"Study\": {" + moreStudy);
    }

    /// <summary>With the databases of one of the archives in Fixtures.</summary>
    public static Workspace Unzipped(string fixture)
    {
        var workspace = new Workspace();
        var archive = Repository.File($"tests/LapsePipeline.Tests/Fixtures/{fixture}");
        ZipFile.ExtractToDirectory(archive, workspace["data"]);
        return workspace;
    }

    public void Configure(string settings) => Write("lapse.json", settings);

    public LapseSettings Settings()
    {
        var file = new SettingsFile(this["lapse.json"]);
        var settings = new LapseSettings();
        file.Bind(settings);

        var problems = SettingsRules.Problems(settings).ToList();
        if (problems.Count > 0)
            throw file.Invalid(problems);

        return settings;
    }

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]));
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string Simulate(string name, Simulation truth)
    {
        var simulator = new BookSimulator(truth);
        WholeFile.WriteText(this[name], writer => simulator.Write(writer, default));
        return this[name];
    }

    public LoadReport Load(string path, LoadOptions options = null) =>
        Pipeline.Load(path, options ?? new(), default).Report;

    public LoadReport LoadText(string text, LoadOptions options = null) =>
        Load(Write("extract.csv", text), options);

    public RunResult Run(string cutOff = null, bool force = false)
    {
        DateOnly? date = cutOff is null ? null : DateOnly.Parse(cutOff);
        return Pipeline.Run(new RunRequest("test", date, force), default);
    }

    public List<T> Query<T>(string sql, string database = "data/results.db")
    {
        using var connection = Open(database);
        return [.. connection.Query<T>(sql)];
    }

    public T One<T>(string sql) => Assert.Single(Query<T>(sql));

    public SqliteConnection Open(string database = "data/results.db")
    {
        var connection = new SqliteConnection(
            $"Data Source={this[database]};Mode=ReadWrite;Pooling=False"
        );
        connection.Open();
        return connection;
    }

    /// <summary>The latest run's rows of one table.</summary>
    public List<T> Rows<T>()
        where T : IResultRow
    {
        using var results = ResultStore.Require(Pipeline.Data);
        return results.Rows<T>(results.Latest().RunId);
    }

    /// <summary>
    /// The stored policies as lines such as "P1 2020-01-31 Lapsed 2021-02-28 30 Low", sorted.
    /// </summary>
    public List<string> Book(long version = long.MaxValue)
    {
        using var store = PolicyStore.OpenExisting(Pipeline.Data);
        var lines = new List<string>();
        store?.Scan(store.Book(version), record => lines.Add(Describe(record)), default);
        return [.. lines.Order(StringComparer.Ordinal)];
    }

    /// <summary>A sheet of a workbook as text, with its header first.</summary>
    public List<string[]> ReadSheet(string workbook, string sheet)
    {
        var table = TableFile.Find(this[workbook], new() { Sheet = sheet }, _ => 1);
        using var reader = table.Open();
        List<string[]> rows = [table.Header];
        while (reader.Read())
            rows.Add(reader.Fields());
        return rows;
    }

    public List<Reject> Rejects()
    {
        using var store = PolicyStore.OpenExisting(Pipeline.Data);
        return store.Loads.Rejects(store.Loads.Find().LoadId);
    }

    public Executable Start(params string[] arguments) => new(Root, Executable.Lapse, arguments);

    /// <summary>Runs a command to its end.</summary>
    public Executable Lapse(params string[] arguments) => Start(arguments).Wait();

    public void Dispose() => Directory.Delete(Root, recursive: true);

    private static string Describe(PolicyRecord record)
    {
        var policy = record.Read(out var columns);
        var id = Encoding.UTF8.GetString(record.Id);
        List<string> words = [id, Days.Iso(policy.Inception), $"{policy.Status}"];
        if (policy.Status != PolicyStatus.InForce)
            words.Add(Days.Iso(policy.Exit));

        while (!columns.IsEmpty)
        {
            var isKnown = PolicyRecord.TakeColumn(ref columns, out var text);
            words.Add(isKnown ? Encoding.UTF8.GetString(text) : "?");
        }

        if (policy.Count != 1)
            words.Add($"x{policy.Count}");

        if (!double.IsNaN(policy.Amount))
            words.Add($"${policy.Amount}");

        return string.Join(' ', words);
    }
}
