using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace LapsePipeline.Tests;

/// <summary>A real process, with its output collected.</summary>
internal sealed class Executable : IDisposable
{
    public static readonly string[] Lapse = [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "lapse.dll")];

    private readonly Process _process;
    private readonly StringBuilder _output = new(), _errors = new();

    public Executable(string directory, string[] program, string[] arguments, Dictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(program[0], [.. program[1..], .. arguments])
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? []) start.Environment[name] = value;
        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    public string Output => Read(_output);

    public string Errors => Read(_errors);

    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    /// <summary>Skips the test if the program is not installed.</summary>
    public static string Require(string program)
    {
        var path = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
        Repository.Require(path is not null, $"{program} is not installed");
        return path;
    }

    public static void Until(Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(5)) Assert.True(waited.Elapsed < TimeSpan.FromMinutes(2), "The condition never came true.");
    }

    public Executable Wait()
    {
        if (!_process.WaitForExit(TimeSpan.FromMinutes(3))) Kill();
        _process.WaitForExit();
        return this;
    }

    public Executable Succeeded()
    {
        Assert.True(Wait().ExitCode == 0, $"Exit code {ExitCode}: {Errors}");
        return this;
    }

    /// <summary>The exit code, the words, and no stack trace.</summary>
    public Executable Failed(ExitCode code, params string[] words)
    {
        Assert.True(Wait().ExitCode == (int)code, $"Exit code {ExitCode}: {Errors}");
        Assert.All(words, word => Assert.Contains(word, Errors));
        Assert.DoesNotContain("   at ", Errors);
        return this;
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public Executable Terminate()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM");
        Process.Start("/bin/sh", ["-c", $"kill -TERM {Id}"]).WaitForExit();
        return Wait();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string line)
    {
        lock (text) text.Append(line is null ? "" : line + "\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text) return text.ToString();
    }
}
