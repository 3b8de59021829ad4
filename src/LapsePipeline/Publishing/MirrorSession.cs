using Dapper;
using Npgsql;

namespace LapsePipeline.Publishing;

/// <summary>An open connection to the mirror, on which everything can be cancelled.</summary>
internal sealed class MirrorSession(NpgsqlConnection connection, CancellationToken cancellation)
{
    public Task Execute(string sql, object? parameters = null) =>
        connection.ExecuteAsync(Command(sql, parameters));

    public async Task<List<T>> Query<T>(string sql, object? parameters = null) =>
        [.. await connection.QueryAsync<T>(Command(sql, parameters))];

    public Task<T> One<T>(string sql, object? parameters = null) =>
        connection.QuerySingleAsync<T>(Command(sql, parameters));

    /// <param name="lines">In the text format of COPY, each with its line break.</param>
    public async Task Copy(string target, IEnumerable<string> lines)
    {
        await using var writer = await connection.BeginTextImportAsync(
            $"COPY {target} FROM STDIN",
            cancellation
        );
        foreach (var line in lines)
            await writer.WriteAsync(line.AsMemory(), cancellation);
    }

    private CommandDefinition Command(string sql, object? parameters) =>
        new(sql, parameters, cancellationToken: cancellation);
}
