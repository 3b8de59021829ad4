using Dapper;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store;

/// <summary>One kind of database file: opens it, checks that it is ours and not too new, and migrates it.</summary>
/// <param name="Name">The folder of its migrations under sql/.</param>
/// <param name="Setup">Pragmas for a new file.</param>
internal sealed record Database(string Name, int ApplicationId, string Setup)
{
    public static readonly Database Policies = new("policies", 0x4C505350, "PRAGMA page_size = 32768; PRAGMA journal_mode = WAL;");

    // A rollback journal, because a WAL file cannot be opened from a read-only mount.
    public static readonly Database Results = new("results", 0x4C505352, "PRAGMA journal_mode = DELETE;");

    static Database() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    private string[] Migrations => Resources.Names($"sql/{Name}/");

    public SqliteConnection Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        return Open(path, create: true) ?? throw new InvalidOperationException("A database that may be created was not opened.");
    }

    /// <summary>Null if nothing has been stored there yet.</summary>
    public SqliteConnection? OpenExisting(string path) => File.Exists(path) ? Open(path, create: false) : null;

    private SqliteConnection? Open(string path, bool create)
    {
        // ReadWrite falls back to reading where the file is write-protected, and can roll back what a crash left.
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = create ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
            Pooling = false,
        }.ToString());
        try
        {
            connection.Open();
            var version = CheckedVersion(connection, path);
            if (version == 0 && !create)
            {
                connection.Dispose();
                return null;
            }

            connection.Execute("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864;");
            if (version == 0) connection.Execute(Setup);
            if (version < Migrations.Length) Migrate(connection, path);
            return connection;
        }
        catch (Exception error)
        {
            connection.Dispose();
            if (error is SqliteException && Faults.Explain(error, path) is { } explained) throw explained;
            throw;
        }
    }

    private int CheckedVersion(SqliteConnection connection, string path)
    {
        using var command = connection.CreateCommand();
        command.CommandText = "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema) FROM pragma_user_version, pragma_application_id";
        using var reader = command.ExecuteReader();
        reader.Read();
        var (version, owner, objects) = (reader.GetInt32(0), reader.GetInt32(1), reader.GetInt32(2));
        if (version > Migrations.Length)
            throw LapseException.Failed($"{path} has format {version}, which is newer than this program's ({Migrations.Length}). Upgrade lapse. The file was not changed.");
        if (objects > 0 && (owner != ApplicationId || version < 1))
            throw LapseException.Failed($"{path} is not a LapsePipeline {Name} database. Move it away, or choose another directory with --data. The file was not changed.");
        return version;
    }

    private void Migrate(SqliteConnection connection, string path)
    {
        using var transaction = connection.BeginTransaction();
        foreach (var migration in Migrations.Skip(CheckedVersion(connection, path))) connection.Execute(Resources.Text(migration));
        connection.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Migrations.Length};");
        transaction.Commit();
    }
}
