using System.Net.Sockets;
using Npgsql;

namespace LapsePipeline.Warehouses;

/// <summary>How to reach a PostgreSQL database, to read policies or to publish results.</summary>
internal sealed record PostgreSqlServer(string? Host, int? Port, string? Database, bool UseTls)
{
    private const int DefaultPort = 5432;

    public static string Identifier(string name) =>
        $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Null unless the error is the server's or the network's.</summary>
    public static string? CauseOf(Exception error) =>
        error switch
        {
            PostgresException server => server.MessageText,
            NpgsqlException or SocketException => error.Message,
            _ => null,
        };

    /// <summary>Not yet open.</summary>
    public NpgsqlConnection Connection(Login login)
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = Host,
            Port = Port ?? DefaultPort,
            Database = Database,
            Username = login.User,
            Password = login.Password,
            SslMode = UseTls ? SslMode.VerifyFull : SslMode.Prefer,
            GssEncryptionMode = GssEncryptionMode.Disable,
            CommandTimeout = 0, // None: TimeoutSeconds cancels the work instead.
            Pooling = false,
        };
        return new NpgsqlConnection(settings.ToString());
    }
}
