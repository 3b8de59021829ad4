using LapsePipeline.Operations;
using LapsePipeline.Publishing;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Worker.Service;

/// <summary>
/// Watches the files that were loaded in the last day. One that grows was loaded in part, from an
/// upload that had only stalled. Its load is reverted, and it goes back to the inbox.
/// </summary>
internal sealed class GrownFiles(ServiceContext context, Inbox inbox)
{
    private static readonly TimeSpan Watched = TimeSpan.FromDays(1);

    /// <summary>The state with one more file to watch.</summary>
    public WorkerState With(string file, string placeInDone, long length, long loadId)
    {
        var now = context.Clock.GetUtcNow();
        var loaded = new LoadedFile(
            Path.GetFileName(file),
            Path.GetFileName(placeInDone),
            length,
            loadId,
            now
        );
        var others = StillWatched().Where(other => other.DoneName != loaded.DoneName);
        return context.State with { LoadedFiles = [.. others, loaded] };
    }

    /// <returns>Whether any had grown.</returns>
    public bool TakeBack(CancellationToken stopping)
    {
        // The latest first, since only the latest load can be reverted.
        var grown = StillWatched().Where(HasGrown).Reverse().ToList();
        foreach (var file in grown)
            TakeBack(file, stopping);
        return grown.Count > 0;
    }

    private IEnumerable<LoadedFile> StillWatched() =>
        context.State.LoadedFiles.Where(file =>
            context.Clock.GetUtcNow() - file.LoadedAt < Watched
        );

    private string PlaceOf(LoadedFile file) =>
        Path.Combine(Inbox.DoneDirectory(context.SettingsAtStart.Worker.Inbox), file.DoneName);

    private bool HasGrown(LoadedFile file) =>
        new FileInfo(PlaceOf(file)) is { Exists: true } now && now.Length > file.Length;

    private void TakeBack(LoadedFile file, CancellationToken stopping)
    {
        var pipeline = context.NewPipeline();
        using var held = pipeline.Lock(ServiceContext.LockPurpose, stopping);
        var canRevert = IsLatestOrReverted(file.LoadId);
        if (canRevert)
        {
            pipeline.Revert(file.LoadId, stopping);
            pipeline.WithdrawRevertedRuns(stopping);
        }

        var outcome = canRevert
            ? "That load was reverted, and the file is loaded again once it is whole."
            : "Later loads rest on that one. Revert them and it, and load the files again in order.";
        var warning = new Warning(
            "inbox_file_grew",
            $"{file.Name} grew after it was loaded as load {file.LoadId}. {outcome}"
        );
        context.Log.Error("[{Code}] {Notice}", warning.Code, Figures.Printable(warning.Message));
        context.Tell(Notice.FileGrew(file.Name, file.LoadId, canRevert));

        // It is watched until it has been moved, so that a crash on the way only repeats this.
        context.Save(context.State with { IsRunOwed = true, GrowthWarning = warning });
        if (canRevert)
            inbox.TakeBack(PlaceOf(file), file.Name);
        else
            inbox.Failed(PlaceOf(file), warning.Message);
        context.Save(
            context.State with
            {
                LoadedFiles = [.. context.State.LoadedFiles.Except([file])],
            }
        );
    }

    private bool IsLatestOrReverted(long loadId)
    {
        using var store = PolicyStore.OpenExisting(context.Data);
        return store?.Loads.LatestStanding()?.LoadId == loadId
            || store?.Loads.Find(loadId)?.Status == LoadStatus.Reverted;
    }
}
