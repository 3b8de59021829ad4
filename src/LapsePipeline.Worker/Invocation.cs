using System.CommandLine;
using LapsePipeline.Running;
using LapsePipeline.Settings;
using LapsePipeline.Worker.Terminal;
using Microsoft.Extensions.Options;
using Serilog;
using Serilog.Core;

namespace LapsePipeline.Worker;

/// <summary>
/// One command being carried out: its arguments, log and settings, its output, and the signal to
/// stop. The settings are read on first use, so a command that needs none is not held up by them.
/// </summary>
internal sealed class Invocation(ParseResult parsed) : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private Logger? _log;
    private Pipeline? _pipeline;

    public Output Output { get; } = new(parsed.GetValue(Options.Json));

    public CancellationToken Stopping => _stop.Token;

    /// <summary>A command may change this before it first uses <see cref="Settings"/>.</summary>
    public SettingsFile SettingsFile { get; set; } =
        new(parsed.GetValue(Options.Config), parsed.GetValue(Options.Data));

    /// <summary>Set before the first use of <see cref="Log"/>, which then says more.</summary>
    public bool IsService { get; set; }

    public LapseSettings Settings => field ??= ReadSettings();

    public TimeProvider Clock { get; } = TimeProvider.System;

    public ILogger Log => _log ??= ConsoleLog.Create(Format, Settings.Logging.Level, IsService);

    public Pipeline Pipeline => _pipeline ??= new Pipeline(Settings, Clock, Notify);

    private LogFormat Format => Get(Options.LogFormat) ?? Settings.Logging.Format;

    /// <summary>Gives a command a handler that has succeeded unless it throws.</summary>
    public static Command Handle(Command command, Action<Invocation> handler)
    {
        return Handle(command, RunToSuccess);

        ExitCode RunToSuccess(Invocation call)
        {
            handler(call);
            return ExitCode.Done;
        }
    }

    /// <summary>Gives a command a handler that chooses its own exit code.</summary>
    public static Command Handle(Command command, Func<Invocation, ExitCode> handler)
    {
        command.SetAction(parsed =>
        {
            using var call = new Invocation(parsed);
            return (int)call.Execute(handler);
        });
        return command;
    }

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public T? GetOptional<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>As they are now, whereas <see cref="Settings"/> keeps its first reading.</summary>
    public LapseSettings ReadSettings()
    {
        var settings = new LapseSettings();
        SettingsFile.Bind(settings);

        var problems = SettingsRules.Problems(settings).ToList();
        if (problems.Count > 0)
            throw new OptionsValidationException("", typeof(LapseSettings), problems);

        return settings;
    }

    /// <summary>For a command that may be given a backup, before it uses the pipeline.</summary>
    public void KeepWithinBackup() => _pipeline = Pipeline.WithinBackup();

    /// <summary>Becomes the one writer. Others who wait are told this command's name.</summary>
    public IDisposable Lock() =>
        new WritingTurn(
            Pipeline,
            Pipeline.Lock($"lapse {parsed.CommandResult.Command.Name}", Stopping),
            Notify,
            Stopping
        );

    /// <summary>Logs what the user should know and is no part of the result.</summary>
    public void Notify(string message) => Log.Warning("{Notice:l}", message);

    public void Dispose()
    {
        _log?.Dispose();
        _stop.Dispose();
    }

    private ExitCode Execute(Func<Invocation, ExitCode> handler)
    {
        using var signals = new StopSignals(_stop, EndProcess);
        try
        {
            ArgumentRules.RefuseEmptyArguments(parsed);
            return handler(this);
        }
        catch (Exception error)
        {
            var fault = Explain(error);
            Report(fault);
            return fault.Code;
        }
    }

    // Being stopped is how the service is meant to end. Any other command has been cut short.
    private void EndProcess()
    {
        var code = IsService ? ExitCode.Done : ExitCode.Failed;
        Environment.Exit((int)code);
    }

    private LapseException Explain(Exception error)
    {
        if (error is OptionsValidationException invalid)
            return SettingsFile.Invalid(invalid.Failures);

        var place = _pipeline?.Data.Root ?? ".";
        if (Faults.Explain(error, place) is { } known)
            return known;

        return LapseException.Failed(
            "This is a bug in lapse. Nothing was half written. "
                + "Please report it with these details:",
            error.ToString()
        );
    }

    private void Report(LapseException fault)
    {
        if (CanLogAsJson())
            Log.Error("{Reason:l}", fault.Message);
        else
            Console.Error.WriteLine(Figures.Printable(fault.FullText));

        Output.Result(() => new { Error = fault.FullText, ExitCode = (int)fault.Code });
    }

    // The log needs the settings, and until there is a pipeline they may be the very fault.
    private bool CanLogAsJson() => _pipeline is not null && Format == LogFormat.Json;
}
