using LapsePipeline.Intake;

namespace LapsePipeline.Operations;

/// <summary>The directory that extracts are dropped into.</summary>
internal sealed class Inbox(string directory, TimeSpan settle, TimeProvider clock)
{
    private const string ReasonEnding = ".reason.txt";

    private static readonly string[] UnfinishedEndings = [".tmp", ".part", ".partial", ".filepart", ".crdownload"];
    private Dictionary<string, (FileState State, DateTimeOffset Since)> _seen = [];

    /// <summary>Whether the last look found a file that may still be growing.</summary>
    public bool HasArrivals { get; private set; }

    /// <summary>The files that have stopped changing, oldest first. None overtakes an older one that has not.</summary>
    public List<string> Settled()
    {
        var now = clock.GetUtcNow();
        _seen = Directory.CreateDirectory(directory).EnumerateFiles()
            .Where(file => file.Name[0] is not ('.' or '~') && !UnfinishedEndings.Contains(file.Extension, StringComparer.OrdinalIgnoreCase))
            .Select(file => Path.Combine(directory, file.Name))
            .ToDictionary(path => path, path => FileState.Of(path) is var state && _seen.TryGetValue(path, out var known) && known.State == state ? known : (state, now));

        var settled = _seen.OrderBy(file => file.Value.State.Written).ThenBy(file => file.Key, StringComparer.Ordinal)
            .TakeWhile(file => now > file.Value.Since && now - file.Value.Since >= settle).Select(file => file.Key).ToList();
        HasArrivals = settled.Count < _seen.Count;
        return settled;
    }

    /// <summary>The names of the files that were moved aside and are still there.</summary>
    public static List<string> FailedFiles(string inbox) => new DirectoryInfo(Path.Combine(inbox, "failed")) is { Exists: true } failed
        ? [.. failed.EnumerateFiles().Where(file => File.Exists(file.FullName + ReasonEnding)).OrderBy(file => file.LastWriteTimeUtc).Select(file => file.Name)]
        : [];

    public void Done(string path) => File.Move(path, FreeName(path, "done"));

    public void Failed(string path, string reason)
    {
        var target = FreeName(path, "failed");
        WholeFile.WriteText(target + ReasonEnding, reason + "\n");
        File.Move(path, target);
    }

    // Next month's file often has the same name.
    private string FreeName(string path, string folder)
    {
        var (place, name) = (Directory.CreateDirectory(Path.Combine(directory, folder)).FullName, Path.GetFileName(path));
        return Enumerable.Range(1, int.MaxValue - 1)
            .Select(copy => Path.Combine(place, copy == 1 ? name : $"{Path.GetFileNameWithoutExtension(name)}.{copy}{Path.GetExtension(name)}"))
            .First(candidate => !Path.Exists(candidate));
    }
}
