using System.Text.Json;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Warehouses;
using Npgsql;

namespace LapsePipeline.Publishing;

/// <summary>
/// The PostgreSQL database that the Publish settings name, and what it was last brought up to.
/// results.db is the original, so a server that is down loses nothing.
/// </summary>
internal sealed class Mirror(PublishSettings publish, SourceSettings source, DataDirectory data)
{
    /// <summary>Null if the settings name none.</summary>
    public static Mirror? Of(LapseSettings settings) =>
        settings.Publish is { } publish
            ? new(publish, settings.Source, new DataDirectory(settings))
            : null;

    /// <summary>
    /// For a change that <see cref="IsBehind"/> would not see: a message that is reworded.
    /// </summary>
    public static void MarkBehind(DataDirectory data)
    {
        if (File.Exists(data.MirrorRecord))
            (MirrorRecord.Read(data) with { Digest = "" }).Save(data);
    }

    /// <summary>It does not ask the server.</summary>
    public bool IsBehind(IEnumerable<Run> ended) =>
        ended.Any() && MirrorRecord.Read(data).Digest != DigestOf(ended);

    public bool IsBehind()
    {
        using var results = ResultStore.OpenExisting(data);
        return IsBehind(results?.Ended() ?? []);
    }

    /// <summary>The caller holds the writer's lock.</summary>
    /// <inheritdoc cref="MirrorUpdate" path="/param[@name='replaces']"/>
    public PublishReport Publish(bool replaces, CancellationToken cancellation)
    {
        using var results = ResultStore.Require(data);

        // The id is on disk before the mirror has it, so that no crash can make the mirror another's.
        var record = MirrorRecord.Read(data) with { Digest = "" };
        record.Save(data);
        var report = WithinTimeLimit(
                mirror =>
                    new MirrorUpdate(mirror, results, record.SourceId, replaces).Run(
                        publish.Schema
                    ),
                cancellation
            )
            .GetAwaiter()
            .GetResult();
        (record with { Digest = DigestOf(results.Ended()) }).Save(data);
        return report;
    }

    private string DigestOf(IEnumerable<Run> ended) =>
        MirrorUpdate.Digest([
            $"{publish}",
            .. ended.Select(run => $"{run.RunId} {run.StartedAt} {run.IsWithdrawn} {run.IsHeld}"),
        ]);

    // The source's login is never sent to a server other than the source.
    private Login ChooseLogin()
    {
        var isSourceElsewhere =
            source.Kind != SourceKind.Local
            && (source.Host, source.Port) != (publish.Host, publish.Port);
        var usesSources =
            Login.ToMirror.User is null && Login.ToSource.User is not null && !isSourceElsewhere;
        return usesSources ? Login.ToSource : Login.ToMirror;
    }

    // If the work fails, closing the connection ends its transaction.
    private async Task<PublishReport> WithinTimeLimit(
        Func<MirrorSession, Task<PublishReport>> work,
        CancellationToken cancellation
    )
    {
        var login = ChooseLogin();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(publish.TimeoutSeconds));
        try
        {
            var server = new PostgreSqlServer(
                publish.Host,
                publish.Port,
                publish.Database,
                publish.UseTls
            );
            await using var connection = server.Connection(login);
            await connection.OpenAsync(limit.Token);
            return await work(new MirrorSession(connection, limit.Token));
        }
        catch (Exception) when (limit.IsCancellationRequested)
        {
            cancellation.ThrowIfCancellationRequested();
            throw Failure(
                $"it timed out after {publish.TimeoutSeconds} s (Publish.TimeoutSeconds)",
                login
            );
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.DuplicateTable)
        {
            throw LapseException.Failed(
                $"The mirror was not set up: {error.MessageText}, and is not lapse's. "
                    + "Name a Publish.Schema of its own."
            );
        }
        catch (Exception error) when (PostgreSqlServer.CauseOf(error) is { } cause)
        {
            throw Failure(cause, login);
        }
    }

    private LapseException Failure(string cause, Login login) =>
        LapseException.Failed(
            $"Publishing to PostgreSQL at {publish.Host} failed: {login.Quoted(cause)}. "
                + "The mirror keeps what it had, and results.db has everything. "
                + $"Check the Publish settings, {login.Variables}."
        );

    /// <summary>published.json. Losing it costs one more look at the mirror.</summary>
    /// <param name="Digest">Of the settings and the runs, as they were last published.</param>
    private sealed record MirrorRecord(string SourceId, string Digest)
    {
        public static MirrorRecord Read(DataDirectory data)
        {
            var fresh = new MirrorRecord(Guid.NewGuid().ToString("N"), Digest: "");
            try
            {
                return JsonSerializer.Deserialize<MirrorRecord>(
                    File.ReadAllText(data.MirrorRecord),
                    Json.Output
                ) ?? fresh;
            }
            catch (Exception error)
                when (error is JsonException or FileNotFoundException or DirectoryNotFoundException)
            {
                return fresh;
            }
        }

        public void Save(DataDirectory data) =>
            WholeFile.WriteText(data.MirrorRecord, JsonSerializer.Serialize(this, Json.Output));
    }
}
