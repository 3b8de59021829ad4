using System.Diagnostics.CodeAnalysis;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store.Files;

/// <summary>
/// A WAL database that nobody has open, so that all of it is in the one file. SQLite keeps the
/// locks of such a database in files beside it, which someone who can only read cannot make. They
/// read it without locks instead, and what they read counts only if the file did not change.
/// </summary>
internal sealed class UnlockedDatabase
{
    private readonly string _path;
    private readonly Stamp _atFirst;

    private UnlockedDatabase(string path)
    {
        _path = path;
        _atFirst = Stamp.Of(path);
    }

    private bool HasChanged => Stamp.Of(_path) != _atFirst;

    /// <summary>Null if part of the database is in its WAL.</summary>
    public static UnlockedDatabase? At(string path)
    {
        // Stamped before the look at the WAL, so that no checkpoint can fall between the two.
        var file = new UnlockedDatabase(path);
        var wal = new FileInfo(WalOf(path));
        return wal is { Exists: true, Length: > 0 } ? null : file;
    }

    /// <summary>SQLite follows a link to the database, and keeps the WAL where it leads.</summary>
    public static string WalOf(string path) => Resolved(path).FullName + "-wal";

    /// <summary>False if a writer came meanwhile. The result or fault is then dropped.</summary>
    public bool TryRead<T>(Func<SqliteConnection, T> read, [MaybeNullWhen(false)] out T result)
    {
        try
        {
            using var connection = new SqliteConnection(ConnectionString());
            connection.Open();
            result = read(connection);
        }
        catch (Exception) when (HasChanged)
        {
            result = default;
            return false;
        }

        if (!HasChanged)
            return true;

        (result as IDisposable)?.Dispose();
        return false;
    }

    private static FileInfo Resolved(string path)
    {
        var target = File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true);
        return new FileInfo(target?.FullName ?? path);
    }

    private string ConnectionString() =>
        new SqliteConnectionStringBuilder
        {
            DataSource = $"file:{Uri.EscapeDataString(Path.GetFullPath(_path))}?immutable=1",
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        }.ToString();

    private sealed record Stamp(long Length, DateTime Written)
    {
        public static Stamp Of(string path)
        {
            var file = Resolved(path);
            return new Stamp(file.Length, file.LastWriteTimeUtc);
        }
    }
}
