using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Benchmarks;

internal sealed record Timing(double Seconds, double PeakMegabytes, string Output);

/// <summary>A scratch directory with lapse packed and installed in it, and a way to time whole processes there.</summary>
internal sealed class Bench
{
    private readonly string[] _options;
    private readonly Dictionary<string, List<Timing>> _timings = [];

    public Bench(string[] options)
    {
        _options = options;
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Directory.Delete(Root, recursive: true);
        Run($"dotnet pack '{Path.GetFullPath("src/LapsePipeline.Worker")}' -o packages && dotnet tool install LapsePipeline.Tool --tool-path tool --source packages");
        var processor = File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim();
        Console.WriteLine($"{Policies:N0} policies, median of {Repeats}; {Environment.ProcessorCount} cores of {processor}, .NET {Environment.Version}\n");
    }

    public string Root { get; } = Directory.CreateTempSubdirectory("lapse-bench-").FullName;

    public long Policies => Number("--policies", 10_000_000);

    public int Repeats => (int)Number("--repeats", 3);

    public bool Has(string flag) => _options.Contains(flag);

    /// <summary>The median time and the highest peak of everything timed under a name.</summary>
    public Timing this[string name] => new(_timings[name].Select(timing => timing.Seconds).Median(), _timings[name].Max(timing => timing.PeakMegabytes), _timings[name][^1].Output);

    public void Record(string name, Timing timing)
    {
        _timings[name] = [.. _timings.GetValueOrDefault(name, []), timing];
        Console.Error.WriteLine($"{name}: {timing.Seconds:0.00} s, {timing.PeakMegabytes:0} MB");
    }

    public Timing Time(string name, string command)
    {
        // Another step's unwritten pages must not be charged to this one.
        Run("sync");
        var output = Run($"/usr/bin/time -o usage -f '%e %M' {command}");
        var usage = File.ReadAllText(Path.Combine(Root, "usage")).Split(' ');
        Record(name, new Timing(double.Parse(usage[0]), double.Parse(usage[1]) / 1024, output));
        return _timings[name][^1];
    }

    public string Run(string command)
    {
        var start = new ProcessStartInfo("bash", ["-c", $"set -eo pipefail; {command}"]) { WorkingDirectory = Root, RedirectStandardOutput = true };
        start.Environment["PATH"] = $"{Root}/tool:{start.Environment["PATH"]}";
        using var process = Process.Start(start);
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{command}\n{output}");
    }

    public void Write(string name, string text) => File.WriteAllText(Path.Combine(Root, name), text);

    private long Number(string option, long usual) => Array.IndexOf(_options, option) is >= 0 and var at ? long.Parse(_options[at + 1]) : usual;
}
