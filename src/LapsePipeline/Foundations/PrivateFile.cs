namespace LapsePipeline.Foundations;

/// <summary>
/// Makes files and directories for policy-level data, closed to other users from their first
/// moment. What exists already keeps its mode. On Windows they inherit their directory's rights.
/// </summary>
internal static class PrivateFile
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>
    /// Scratch space. Windows deletes the file when it is closed, and elsewhere an open file
    /// outlives its name.
    /// </summary>
    public static FileStream Nameless(string directory)
    {
        var path = Path.Combine(directory, $".staging-{Guid.NewGuid():N}");
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = Create(path, options);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);

        return file;
    }

    /// <summary>Opens a file that must not exist yet, to write and read.</summary>
    public static FileStream Create(string path, FileOptions options = FileOptions.None)
    {
        var settings = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete,
            BufferSize = 0,
            Options = options,
        };
        if (!OperatingSystem.IsWindows())
            settings.UnixCreateMode = OwnerOnly;

        return new FileStream(path, settings);
    }

    /// <summary>
    /// Leaves an empty file for other code to fill, unless there is a file. SQLite gives the WAL
    /// and the journal of a database the database's own mode.
    /// </summary>
    public static void Reserve(string path)
    {
        try
        {
            if (!File.Exists(path))
                Create(path).Dispose();
        }
        catch (IOException) when (File.Exists(path))
        {
            // Another process was first.
        }
    }

    public static DirectoryInfo CreateDirectory(string path) =>
        OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute);
}
