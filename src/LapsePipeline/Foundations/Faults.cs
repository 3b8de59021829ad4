using System.Reflection;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Foundations;

/// <summary>Puts the faults of disks and databases into an operator's words.</summary>
internal static class Faults
{
    private const string Intact = "Nothing was half written; earlier loads and results are intact.";

    private const string DenialMark = "denied";

    // The HResult of an IOException is the errno on Unix, and a Win32 code on Windows.
    private const int UnixNoSpace = 28;
    private const int UnixReadOnly = 30;
    private const int UnixQuotaExceeded = 122;
    private const int WindowsDiskFull = unchecked((int)0x80070070);

    private enum SqliteCode
    {
        NoPermission = 3,
        Busy = 5,
        Locked = 6,
        ReadOnly = 8,
        DiskError = 10,
        Corrupt = 11,
        Full = 13,
        CannotOpen = 14,
        NotADatabase = 26,
    }

    /// <summary>Null for anything else, which is a bug and keeps its stack trace.</summary>
    /// <param name="place">The file or directory being worked on.</param>
    public static LapseException? Explain(Exception error, string place) =>
        error switch
        {
            LapseException known => known,
            AggregateException { InnerException: { } inner } => Explain(inner, place),
            OperationCanceledException => LeftIntact("Stopped on request."),
            OutOfMemoryException => LeftIntact(
                "There is not enough memory. "
                    + "Use fewer Study.Factors in one model, or allow the process more."
            ),
            SqliteException database => ExplainDatabase(database, place),
            IOException disk => ExplainDisk(disk, place),
            UnauthorizedAccessException => Forbidden(error),
            TypeInitializationException
            or TargetInvocationException when error.GetBaseException() is DllNotFoundException =>
                NoNativeLibrary(),
            DllNotFoundException => NoNativeLibrary(),
            _ => null,
        };

    /// <param name="place">A database, or the directory that holds it.</param>
    public static LapseException Damaged(string place)
    {
        var problem = Directory.Exists(place)
            ? $"A database in {place} is damaged, or is not a database; "
                + "'lapse status --check' says which."
            : $"{place} is damaged, or is not a database.";
        return LapseException.Failed(
            $"{problem} Restore it from a backup (docs/operations.md). It was not changed."
        );
    }

    public static LapseException CannotRead(string path)
    {
        var fault = LapseException.Failed(
            $"Cannot read {path}: this user lacks permission. Run the command as the file's "
                + "owner, or have your group given read access (docs/operations.md)."
        );
        fault.Data[DenialMark] = true;
        return fault;
    }

    /// <summary>Whether the fault came from <see cref="CannotRead"/>.</summary>
    public static bool IsDenial(LapseException fault) => fault.Data.Contains(DenialMark);

    public static LapseException CannotWrite(string place) =>
        LeftIntact(
            $"Cannot write to {place}: it is read-only, or this user lacks permission. "
                + "Mend that, or choose another place."
        );

    private static LapseException? ExplainDatabase(SqliteException error, string place) =>
        (SqliteCode)error.SqliteErrorCode switch
        {
            SqliteCode.Busy or SqliteCode.Locked => Locked(place),
            SqliteCode.Full => DiskFull(place),
            SqliteCode.NoPermission or SqliteCode.ReadOnly => CannotWrite(place),
            SqliteCode.CannotOpen => CannotWrite(place),
            SqliteCode.Corrupt or SqliteCode.NotADatabase => Damaged(place),
            SqliteCode.DiskError => DiskFailed(error, place),
            _ => null,
        };

    private static LapseException ExplainDisk(IOException error, string place) =>
        error.HResult switch
        {
            UnixNoSpace or UnixQuotaExceeded or WindowsDiskFull => DiskFull(
                FolderNamedBy(error) ?? place
            ),
            UnixReadOnly => CannotWrite(FolderNamedBy(error) ?? place),
            _ => LeftIntact($"{error.Message.TrimEnd('.')}."),
        };

    // The message is all that tells: "No space left on device : '/tmp/book'".
    private static string? FolderNamedBy(IOException error)
    {
        var start = error.Message.IndexOf('\'', StringComparison.Ordinal) + 1;
        var end = error.Message.LastIndexOf('\'');
        return start > 0 && end > start ? Path.GetDirectoryName(error.Message[start..end]) : null;
    }

    private static LapseException NoNativeLibrary() =>
        LapseException.Failed(
            "A native library of lapse cannot be loaded on this system. On Linux its "
                + "SQLite needs glibc 2.34 or later, and 'ldd --version' shows yours. "
                + "Use a newer system, or the container."
        );

    private static LapseException Locked(string place) =>
        new(
            ExitCode.Busy,
            $"Another program holds a lock on {place}. Close it, or try again later."
        );

    private static LapseException DiskFull(string place) =>
        LeftIntact(
            $"The disk is full while writing to {place}. Free some space and repeat the command."
        );

    private static LapseException DiskFailed(Exception error, string place) =>
        LeftIntact(
            $"The disk failed, or is full, while working on {place} ({error.Message}) "
                + "Check it and repeat the command."
        );

    private static LapseException Forbidden(Exception error) =>
        LeftIntact($"{error.Message} The place is read-only, or this user lacks permission.");

    private static LapseException LeftIntact(string problem) =>
        LapseException.Failed($"{problem} {Intact}");
}
