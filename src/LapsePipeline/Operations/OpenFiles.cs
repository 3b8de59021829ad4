using LapsePipeline.Store.Files;

namespace LapsePipeline.Operations;

/// <summary>Finds the files that another program is still writing.</summary>
internal static class OpenFiles
{
    private const string Processes = "/proc";

    /// <summary>
    /// Linux shows only the programs of this user and this container, and macOS none. So a file that
    /// is not among these may be open all the same.
    /// </summary>
    public static HashSet<string> BeingWritten(IReadOnlyList<string> paths)
    {
        if (OperatingSystem.IsWindows())
            return [.. paths.Where(RefusesSoleReader)];
        if (!OperatingSystem.IsLinux() || paths.Count == 0)
            return [];

        // The kernel names a file by its true path, and the inbox may be reached through a link.
        var written = Directory.EnumerateDirectories(Processes).SelectMany(WrittenBy).ToHashSet();
        return
        [
            .. paths.Where(path => TruePath(path) is { } truePath && written.Contains(truePath)),
        ];
    }

    private static bool RefusesSoleReader(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is IOException sharing && ProcessLock.MeansLocked(sharing);
        }
    }

    private static string? TruePath(string path)
    {
        try
        {
            using var file = File.OpenHandle(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite
            );
            return new FileInfo($"{Processes}/self/fd/{file.DangerousGetHandle()}").LinkTarget;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The load will say what is wrong with it.
            return null;
        }
    }

    // Each descriptor is a link to its file, and fdinfo says how it was opened.
    private static List<string> WrittenBy(string process)
    {
        if (!int.TryParse(Path.GetFileName(process), out _))
            return [];

        try
        {
            var descriptors = new DirectoryInfo(Path.Combine(process, "fd")).EnumerateFiles();
            return [.. descriptors.Select(TargetIfWritten).OfType<string>()];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It has ended, or is another user's.
            return [];
        }
    }

    private static string? TargetIfWritten(FileInfo descriptor)
    {
        const int writeOnlyOrReadWrite = 0b11;
        try
        {
            var details = descriptor.FullName.Replace("/fd/", "/fdinfo/", StringComparison.Ordinal);
            var flags = File.ReadLines(details)
                .First(line => line.StartsWith("flags:", StringComparison.Ordinal));
            var isWritten =
                (
                    Convert.ToInt32(flags["flags:".Length..].Trim(), fromBase: 8)
                    & writeOnlyOrReadWrite
                ) != 0;
            return isWritten ? descriptor.LinkTarget : null;
        }
        catch (IOException)
        {
            // It has just been closed.
            return null;
        }
    }
}
