using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace LapsePipeline.Tests;

/// <summary>A real process, with its output collected.</summary>
internal sealed class Executable : IDisposable
{
    /// <summary>TEST_PROGRAM may name the directory of a published build, to test that one.</summary>
    public static readonly string ProgramDirectory = Environment.GetEnvironmentVariable(
        "TEST_PROGRAM"
    ) ?? AppContext.BaseDirectory;

    public static readonly string[] Lapse =
    [
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
        Path.Combine(ProgramDirectory, "lapse.dll"),
    ];

    private static readonly TimeSpan LongestWaitForCondition = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongestWaitForExit = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _errors = new();

    /// <summary>Starts the process.</summary>
    /// <param name="program">The file to run, then any arguments that it always takes.</param>
    public Executable(
        string directory,
        string[] program,
        string[] arguments,
        Dictionary<string, string> environment = null
    )
    {
        var start = new ProcessStartInfo(program[0], [.. program[1..], .. arguments])
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? [])
            start.Environment[name] = value;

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

    /// <summary>Waits for the process, which must succeed, and parses its output.</summary>
    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    /// <summary>Skips the test if the program is not installed.</summary>
    public static string Require(string program)
    {
        var folders = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator);
        var path = folders
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
        Repository.Require(path is not null, $"{program} is not installed");
        return path;
    }

    public static void Until(Func<bool> condition)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waited.Elapsed < LongestWaitForCondition, "The condition never came true.");
            Thread.Sleep(5);
        }
    }

    public Executable Wait()
    {
        if (!_process.WaitForExit(LongestWaitForExit))
            Kill();

        // Only the wait without a limit also waits for the last of the output.
        _process.WaitForExit();
        return this;
    }

    public Executable Succeeded()
    {
        Wait();
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Errors}");
        return this;
    }

    /// <summary>The exit code, the words, and no stack trace.</summary>
    public Executable Failed(ExitCode code, params string[] words)
    {
        Wait();
        Assert.True(ExitCode == (int)code, $"Exit code {ExitCode}: {Errors}");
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
        // Null marks the end of the stream.
        if (line is null)
            return;

        lock (text)
            text.Append(line).Append('\n');
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
