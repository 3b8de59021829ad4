using LapsePipeline.Intake;

namespace LapsePipeline.Operations;

/// <summary>The directory that extracts are dropped into.</summary>
/// <param name="settle">How long a file must stay unchanged before it counts as whole.</param>
internal sealed class Inbox(
    string directory,
    TimeSpan settle,
    MarkerFiles companions,
    TimeProvider clock
)
{
    private const string DoneFolder = "done";
    private const string FailedFolder = "failed";
    private const string ReasonEnding = ".reason.txt";

    private static readonly string[] UnfinishedEndings =
    [
        ".tmp",
        ".part",
        ".partial",
        ".filepart",
        ".crdownload",
    ];

    private Dictionary<string, Sighting> _lastLook = [];

    /// <summary>Whether the last look found a file that may still be growing.</summary>
    public bool HasArrivals { get; private set; }

    public static string FailedDirectory(string inbox) => Path.Combine(inbox, FailedFolder);

    public static string DoneDirectory(string inbox) => Path.Combine(inbox, DoneFolder);

    /// <summary>Everywhere that the worker moves files from or to.</summary>
    public static string[] Directories(string inbox) =>
        [inbox, DoneDirectory(inbox), FailedDirectory(inbox)];

    /// <summary>The files in done/, longest there first. Those not known before are new.</summary>
    public static List<DoneFile> DoneFiles(
        string inbox,
        IEnumerable<DoneFile> known,
        DateTimeOffset now
    )
    {
        var done = new DirectoryInfo(DoneDirectory(inbox));
        if (!done.Exists)
            return [];

        var knownByName = known.ToLookup(file => file.Name);
        return done.EnumerateFiles()
            .Select(Recognise)
            .OrderBy(file => file.Since)
            .ThenBy(file => file.Name, StringComparer.Ordinal)
            .ToList();

        DoneFile Recognise(FileInfo file) =>
            knownByName[file.Name].FirstOrDefault(seen => seen.Written == file.LastWriteTimeUtc)
            ?? new DoneFile(file.Name, file.LastWriteTimeUtc, Since: now);
    }

    /// <summary>All that lie in the inbox itself, unfinished uploads too.</summary>
    public static List<FileInfo> WaitingFiles(string inbox) =>
        Directory.Exists(inbox)
            ? [.. new DirectoryInfo(inbox).EnumerateFiles().Where(IsVisible)]
            : [];

    /// <summary>
    /// The names of the other folders that have files in them. The worker never looks there.
    /// </summary>
    public static List<string> Subfolders(string inbox)
    {
        if (!Directory.Exists(inbox))
            return [];

        var everyFile = new EnumerationOptions { RecurseSubdirectories = true };
        return
        [
            .. new DirectoryInfo(inbox)
                .EnumerateDirectories()
                .Where(folder =>
                    IsVisible(folder) && folder.Name is not (DoneFolder or FailedFolder)
                )
                .Where(folder => folder.EnumerateFiles("*", everyFile).Any())
                .Select(folder => folder.Name)
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>The names of the refused files that are still there, oldest first.</summary>
    public static List<string> FailedFiles(string inbox)
    {
        var failed = new DirectoryInfo(FailedDirectory(inbox));
        if (!failed.Exists)
            return [];

        return failed
            .EnumerateFiles()
            .Where(file => File.Exists(file.FullName + ReasonEnding))
            .OrderBy(file => file.LastWriteTimeUtc)
            .Select(file => file.Name)
            .ToList();
    }

    /// <summary>
    /// The files that are whole and closed, oldest first. None overtakes an older one that is
    /// still changing.
    /// </summary>
    public List<string> Settled()
    {
        var now = clock.GetUtcNow();
        var sightings = Extracts().Select(path => Look(path, now)).ToList();
        _lastLook = sightings.ToDictionary(sighting => sighting.Path);

        var quiet = sightings
            .OrderBy(sighting => sighting.State.Written)
            .ThenBy(sighting => sighting.Path, StringComparer.Ordinal)
            .TakeWhile(sighting => HasSettled(sighting, now))
            .Select(sighting => sighting.Path)
            .ToList();

        var open = OpenFiles.BeingWritten(quiet);
        var settled = quiet.TakeWhile(path => !open.Contains(path)).ToList();
        HasArrivals = settled.Count < sightings.Count;
        return settled;
    }

    /// <summary>Where <see cref="Done"/> would put the file.</summary>
    public string PlaceInDone(string path) => FreeName(path, DoneFolder);

    public void Done(string path, string placeInDone)
    {
        File.Move(path, placeInDone);
        companions.DeleteThoseOf(path);
    }

    /// <summary>Puts a file of done/ back, under the name that it came with if that is free.</summary>
    public void TakeBack(string placeInDone, string name) =>
        File.Move(placeInDone, FreeName(name, folder: ""));

    public void Failed(string path, string reason)
    {
        var target = FreeName(path, FailedFolder);
        var reasonFile = target + ReasonEnding;
        WholeFile.WritePrivateText(reasonFile, writer => writer.WriteLine(reason));
        OpenToGroupOfFolder(reasonFile);
        File.Move(path, target);
        companions.DeleteThoseOf(Path.Combine(directory, Path.GetFileName(path)));
    }

    // A group that has been let into failed/ is there to read the reasons.
    private void OpenToGroupOfFolder(string reasonFile)
    {
        if (OperatingSystem.IsWindows())
            return;

        var groupRead = File.GetUnixFileMode(FailedDirectory(directory)) & UnixFileMode.GroupRead;
        if (groupRead != UnixFileMode.None)
            File.SetUnixFileMode(reasonFile, File.GetUnixFileMode(reasonFile) | groupRead);
    }

    private IEnumerable<string> Extracts()
    {
        var files = Directory.CreateDirectory(directory).EnumerateFiles();
        return files.Where(IsExtract).Select(file => Path.Combine(directory, file.Name));
    }

    // Not a hidden file, or Excel's ~$book.xlsx.
    private static bool IsVisible(FileSystemInfo file) => file.Name[0] is not ('.' or '~');

    private bool IsExtract(FileInfo file) =>
        IsVisible(file)
        && !companions.IsOne(file.Name)
        && !companions.AreAwaitedBy(file.FullName)
        && !UnfinishedEndings.Contains(file.Extension, StringComparer.OrdinalIgnoreCase);

    private Sighting Look(string path, DateTimeOffset now)
    {
        var state = FileState.Of(path);
        var earlier = _lastLook.GetValueOrDefault(path);
        var hasClockGoneBack = earlier?.UnchangedSince > now;
        if (earlier?.State == state && !hasClockGoneBack)
            return earlier;

        return new Sighting(path, state, UnchangedSince: now);
    }

    // Even with no time to settle, a file must look the same twice.
    private bool HasSettled(Sighting sighting, DateTimeOffset now)
    {
        var unchangedFor = now - sighting.UnchangedSince;
        return unchangedFor > TimeSpan.Zero && unchangedFor >= settle;
    }

    // Next month's file often has the same name: book.csv is followed by book.2.csv.
    private string FreeName(string path, string folder)
    {
        var place = PrivateFile.CreateDirectory(Path.Combine(directory, folder)).FullName;
        var stem = Path.GetFileNameWithoutExtension(path);
        var ending = Path.GetExtension(path);

        var candidate = Path.Combine(place, Path.GetFileName(path));
        for (var copy = 2; Path.Exists(candidate); copy++)
            candidate = Path.Combine(place, $"{stem}.{copy}{ending}");

        return candidate;
    }

    private sealed record Sighting(string Path, FileState State, DateTimeOffset UnchangedSince);
}
