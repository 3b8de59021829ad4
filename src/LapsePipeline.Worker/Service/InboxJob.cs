using LapsePipeline.Intake;
using LapsePipeline.Operations;
using LapsePipeline.Publishing;
using LapsePipeline.Running;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Worker.Service;

/// <summary>Loads the files that have settled in the inbox, and moves each one aside.</summary>
/// <param name="onLoaded">Called whenever the book has changed.</param>
internal sealed class InboxJob(ServiceContext context, Inbox inbox, Action onLoaded)
{
    private const int TriesAtAStrangeFile = 3;

    private readonly GrownFiles _grown = new(context, inbox);

    public BackOff BackOff { get; } = new(context.Clock);

    public bool HasArrivals => inbox.HasArrivals;

    public static InboxJob Create(ServiceContext context, Action onLoaded)
    {
        var worker = context.SettingsAtStart.Worker;
        var settle = TimeSpan.FromSeconds(worker.SettleSeconds);
        var inbox = new Inbox(
            worker.Inbox,
            settle,
            new MarkerFiles(worker.InboxMarker),
            context.Clock
        );
        return new InboxJob(context, inbox, onLoaded);
    }

    public void Load(CancellationToken stopping)
    {
        if (_grown.TakeBack(stopping))
            onLoaded();

        var files = inbox.Settled();
        NoteWaitingFiles();
        if (files.Count == 0)
        {
            if (!inbox.HasArrivals)
                ForgetFault();

            return;
        }

        var pipeline = context.NewPipeline();
        using var held = pipeline.Lock(ServiceContext.LockPurpose, stopping);
        context.Save(context.State with { InboxWarnings = [] });

        // A file may have been taken away during the wait for the lock, or for the files before it.
        foreach (var file in files.Where(File.Exists))
        {
            LoadOrRefuse(pipeline, file, stopping);
            BackOff.Reset();
        }
    }

    public void NoteFault(Warning fault) =>
        context.SaveIfPossible(context.State with { InboxWarnings = [fault] });

    private void NoteWaitingFiles()
    {
        var known = context.State.FirstSeen;
        var names = Inbox
            .WaitingFiles(context.SettingsAtStart.Worker.Inbox)
            .ConvertAll(file => file.Name);
        if (names.Count == known.Count && names.TrueForAll(known.ContainsKey))
            return;

        var now = context.Clock.GetUtcNow();
        var firstSeen = names.ToDictionary(
            name => name,
            name => known.GetValueOrDefault(name, now)
        );
        context.SaveIfPossible(context.State with { FirstSeen = firstSeen });
    }

    // The inbox can be read, and the file that could not be loaded has gone.
    private void ForgetFault()
    {
        if (context.State.InboxWarnings.Count > 0)
            context.Save(context.State with { InboxWarnings = [] });

        BackOff.Reset();
    }

    private void LoadOrRefuse(Pipeline pipeline, string file, CancellationToken stopping)
    {
        try
        {
            var options = new LoadOptions(Replace: context.SettingsAtStart.Worker.InboxReplaces)
            {
                IsUnattended = true,
                Accept = MarkerFiles.AcceptedFor(file),
            };
            var length = FileState.Of(file).Length;
            var load = pipeline.Load(file, options, stopping).Report;
            LogLoad(load);

            // Owed before the file is moved: a crash in between then only loads it again, which
            // changes nothing.
            var placeInDone = inbox.PlaceInDone(file);
            var watching = _grown.With(file, placeInDone, length, load.LoadId ?? 0);
            context.Save(watching with { IsRunOwed = true, GrowthWarning = null });
            inbox.Done(file, placeInDone);
            onLoaded();
        }
        catch (Exception error) when (!stopping.IsCancellationRequested)
        {
            if (Refusal(error, file) is not { } refusal)
                throw;

            Refuse(file, refusal);
        }
    }

    private static string ReasonFor(string file, LapseException refusal)
    {
        if (refusal.RefusedAs.Count == 0)
            return refusal.FullText;

        var acceptFile = Path.GetFileName(file) + MarkerFiles.AcceptEnding;
        return $"{refusal.FullText}\nOr put the words \"{string.Join(' ', refusal.RefusedAs)}\" in "
            + $"a file {acceptFile} in the inbox, and then move the extract back there under its "
            + "old name.";
    }

    private void LogLoad(LoadReport load)
    {
        context.Log.Loaded(load);
        foreach (var warning in load.Warnings)
        {
            var notice = Figures.Printable(warning.Message);
            context.Log.Warning(
                "Load {LoadId}: [{Code}] {Notice}",
                load.LoadId,
                warning.Code,
                notice
            );
        }
    }

    private void Refuse(string file, LapseException refusal)
    {
        context.Tell(Notice.FileRefused(file, refusal.RefusedAs));
        inbox.Failed(file, ReasonFor(file, refusal));
        context.Log.Error(
            "{File} was moved to failed/: {Reason}",
            Figures.Printable(file),
            Figures.Printable(refusal.Message)
        );
    }

    /// <summary>
    /// What is wrong with the file itself will not pass, and is a reason to refuse it. A full disk,
    /// a lock or bad settings may pass: then there is no refusal, and the file keeps its place.
    /// </summary>
    private LapseException? Refusal(Exception error, string file)
    {
        if (error is LapseException { Code: ExitCode.InputRefused } refusal)
            return refusal;

        var tries = BackOff.Failures + 1;
        if (tries < TriesAtAStrangeFile)
            return null;

        if (IsDeniedAccessTo(file, error))
        {
            return LapseException.Refused(
                $"{file} cannot be read by the worker's user. Mend its permissions."
            );
        }

        var mayPass = Faults.Explain(error, context.Data.Root) is not null;
        if (mayPass)
            return null;

        return LapseException.Failed(
            $"{file} could not be read ({error.GetType().Name}). This is a bug in lapse.",
            error.ToString()
        );
    }

    // Only the message says whether it was this file that was denied, or the data directory.
    private static bool IsDeniedAccessTo(string file, Exception error) =>
        error is UnauthorizedAccessException
        && error.Message.Contains(Path.GetFileName(file), StringComparison.Ordinal);
}
