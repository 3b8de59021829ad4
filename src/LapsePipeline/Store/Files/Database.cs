using Dapper;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LapsePipeline.Store.Files;

/// <summary>
/// One kind of database file: opens it, checks that it is ours and not too new, and migrates it.
/// </summary>
/// <param name="Name">The folder of its migrations under sql/.</param>
/// <param name="ApplicationId">Four letters in the file's header that mark it as this kind.</param>
/// <param name="Setup">Pragmas for a new file.</param>
internal sealed record Database(string Name, int ApplicationId, string Setup)
{
    public static readonly Database Policies = new(
        Name: "policies",
        ApplicationId: 0x4C505350, // "LPSP"
        Setup: "PRAGMA page_size = 32768; PRAGMA journal_mode = WAL;"
    );

    // A rollback journal, because a WAL file cannot be opened from a read-only mount.
    public static readonly Database Results = new(
        Name: "results",
        ApplicationId: 0x4C505352, // "LPSR"
        Setup: "PRAGMA page_size = 16384; PRAGMA journal_mode = DELETE;"
    );

    private const int JournalLimitBytes = 64 << 20;
    private const int FormatWithHistory = 4;
    private const int ReadTries = 20;
    private const int RetryMilliseconds = 50;

    static Database() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    // A file's format is the number of these that it has been through.
    private string[] Migrations => Resources.Names($"sql/{Name}/");

    private bool IsPrivate => this == Policies;

    private bool HasWal => this == Policies;

    /// <summary>Opens the file, making it and its directory if need be.</summary>
    public SqliteConnection Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        Reserve(path);
        var connection = new SqliteConnection(
            ConnectionString(path, SqliteOpenMode.ReadWriteCreate)
        );
        try
        {
            connection.Open();
            Prepare(connection, path, CheckedVersion(connection, path));

            // A first load that was killed may have left it off: see DirectWriting.
            if (HasWal)
                connection.Execute("PRAGMA journal_mode = WAL");
            return connection;
        }
        catch (Exception error)
        {
            connection.Dispose();
            ThrowExplained(error, path);
            throw;
        }
    }

    /// <summary>Call it before SQLite makes a file of this kind, to give it its mode.</summary>
    public void Reserve(string path)
    {
        if (IsPrivate)
            PrivateFile.Reserve(path);
    }

    /// <summary>
    /// Null if nothing has been stored there yet. Someone who cannot write gets a temporary copy
    /// if the file has an earlier format, or if they cannot lock it.
    /// </summary>
    public SqliteConnection? OpenExisting(string path)
    {
        if (TryOpenLocked(path, out var connection))
            return connection;

        return Read(path, original => original is null ? null : MigratedCopy(original, path));
    }

    /// <summary>Reads the file in place, even for someone who cannot lock it.</summary>
    /// <param name="read">
    /// Is given null if nothing has been stored there yet. It may be called more than once.
    /// </param>
    public T Read<T>(string path, Func<SqliteConnection?, T> read)
    {
        for (var tries = 0; tries < ReadTries; tries++)
        {
            if (TryOpenLocked(path, out var connection))
            {
                using (connection)
                    return read(connection);
            }

            if (UnlockedDatabase.At(path) is { } file && file.TryRead(ReadUnlocked, out var result))
                return result;

            Thread.Sleep(RetryMilliseconds);
        }

        throw Faults.CannotRead($"{path} with its -wal and -shm files");

        T ReadUnlocked(SqliteConnection unlocked)
        {
            try
            {
                return ReadAtCurrentFormat(unlocked, path, read);
            }
            catch (SqliteException error)
            {
                ThrowExplained(error, path);
                throw;
            }
        }
    }

    /// <summary>SQLite keeps what outgrows its cache in a file that has no name.</summary>
    public SqliteConnection CreateTemporary()
    {
        var connection = new SqliteConnection("Data Source=");
        connection.Open();
        RunMigrations(connection, fromVersion: 0);
        return connection;
    }

    // File.Exists would also say no where this user may not look.
    private static bool Exists(string path)
    {
        try
        {
            return !File.GetAttributes(path).HasFlag(FileAttributes.Directory);
        }
        catch (IOException error)
            when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
        catch (UnauthorizedAccessException)
        {
            throw Faults.CannotRead(path);
        }
    }

    /// <summary>False if this user cannot lock the file: see <see cref="UnlockedDatabase"/>.</summary>
    /// <param name="opened">Null if nothing has been stored there yet.</param>
    private bool TryOpenLocked(string path, out SqliteConnection? opened)
    {
        opened = null;
        if (!Exists(path))
            return true;

        // ReadWrite falls back to reading where the file is write-protected, and can roll back what
        // a crash left.
        var connection = new SqliteConnection(ConnectionString(path, SqliteOpenMode.ReadWrite));
        try
        {
            Connect(connection, path);
            if (LockedVersion(connection, path) is not { } version)
                return false;

            if (version > 0)
                opened = AtCurrentFormat(connection, path, version);

            return true;
        }
        catch (SqliteException error)
        {
            ThrowExplained(error, path);
            throw;
        }
        finally
        {
            if (opened != connection)
                connection.Dispose();
        }
    }

    private static void Connect(SqliteConnection connection, string path)
    {
        try
        {
            connection.Open();
        }
        catch (SqliteException error) when (error.SqliteErrorCode == raw.SQLITE_CANTOPEN)
        {
            throw Faults.CannotRead(path);
        }
    }

    /// <summary>Null if the file cannot be locked.</summary>
    private int? LockedVersion(SqliteConnection connection, string path)
    {
        // A reader must not make the WAL even where it could: the owner could not write to it.
        var isReadOnly = raw.sqlite3_db_readonly(connection.Handle, "main") == 1;
        if (HasWal && isReadOnly && !File.Exists(UnlockedDatabase.WalOf(path)))
            return null;

        try
        {
            return CheckedVersion(connection, path);
        }
        catch (SqliteException error) when (HasWal && PreventsWriting(error))
        {
            return null;
        }
    }

    private SqliteConnection AtCurrentFormat(SqliteConnection connection, string path, int version)
    {
        try
        {
            Prepare(connection, path, version);
            return connection;
        }
        catch (SqliteException error) when (PreventsWriting(error))
        {
            return MigratedCopy(connection, path);
        }
    }

    private T ReadAtCurrentFormat<T>(
        SqliteConnection unlocked,
        string path,
        Func<SqliteConnection?, T> read
    )
    {
        var version = CheckedVersion(unlocked, path);
        if (version == 0)
            return read(null);

        if (version == Migrations.Length)
            return read(unlocked);

        using var copy = MigratedCopy(unlocked, path);
        return read(copy);
    }

    private static void ThrowExplained(Exception error, string path)
    {
        if (error is SqliteException && Faults.Explain(error, path) is { } explained)
            throw explained;
    }

    private static string ConnectionString(string path, SqliteOpenMode mode) =>
        new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = mode,
            Pooling = false,
        }.ToString();

    // A journal that cannot be made beside the file gives "cannot open".
    private static bool PreventsWriting(SqliteException error) =>
        error.SqliteErrorCode is raw.SQLITE_READONLY or raw.SQLITE_CANTOPEN or raw.SQLITE_FULL;

    /// <summary>The file's format, or 0 if it is empty.</summary>
    private int CheckedVersion(SqliteConnection connection, string path)
    {
        var file = connection.QuerySingle<FileFormat>(Resources.Query("policies/database_format"));
        if (file.Version > Migrations.Length)
        {
            throw LapseException.Failed(
                $"{path} has format {file.Version}, which is newer than this program's "
                    + $"({Migrations.Length}). Upgrade lapse. The file was not changed."
            );
        }

        var isOurs = file.ApplicationId == ApplicationId && file.Version >= 1;
        if (file.Objects > 0 && !isOurs)
        {
            throw LapseException.Failed(
                $"{path} is not a LapsePipeline {Name} database. Move it away, or choose another "
                    + "directory with --data. The file was not changed."
            );
        }

        return file.Version;
    }

    private void Prepare(SqliteConnection connection, string path, int version)
    {
        connection.Execute(
            "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; "
                + $"PRAGMA journal_size_limit = {JournalLimitBytes};"
        );

        if (version == 0)
            connection.Execute(Setup);

        if (version < Migrations.Length)
            Migrate(connection, path);
    }

    private TemporaryCopy MigratedCopy(SqliteConnection original, string path)
    {
        var copy = new TemporaryCopy(path);
        try
        {
            copy.Open();
            original.BackupDatabase(copy);
            Migrate(copy, path);

            // A write must fail as it would on the original, and not vanish with the copy.
            copy.Execute("PRAGMA query_only = ON;");
            return copy;
        }
        catch (Exception error)
        {
            copy.Dispose();
            if (
                error is SqliteException { SqliteErrorCode: raw.SQLITE_FULL or raw.SQLITE_CANTOPEN }
            )
                ThrowExplained(error, $"a temporary copy of {path} (TMPDIR says where)");

            throw;
        }
    }

    private void Migrate(SqliteConnection connection, string path)
    {
        using var transaction = connection.BeginTransaction();

        // Asked again, since another process may have migrated the file before we had the lock.
        var version = CheckedVersion(connection, path);
        RunMigrations(connection, version);
        connection.Execute($"PRAGMA application_id = {ApplicationId};");
        connection.Execute($"PRAGMA user_version = {Migrations.Length};");
        transaction.Commit();
    }

    private void RunMigrations(SqliteConnection connection, int fromVersion)
    {
        foreach (var migration in Migrations.Skip(fromVersion))
            connection.Execute(Resources.Text(migration));

        if (this == Policies && fromVersion is > 0 and < FormatWithHistory)
            HistoryMigration.Run(new PolicyStore(connection));
    }

    /// <summary>
    /// SQLite keeps a database without a name in a private temporary file, and deletes it on
    /// closing. Faults name the original.
    /// </summary>
    private sealed class TemporaryCopy(string original)
        : SqliteConnection("Data Source=;Pooling=False")
    {
        public override string DataSource => original;
    }

    private sealed class FileFormat
    {
        public int Version { get; init; }

        public int ApplicationId { get; init; }

        /// <summary>Tables, indexes and views.</summary>
        public int Objects { get; init; }
    }
}
