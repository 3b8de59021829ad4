using System.Security.Cryptography;
using System.Text;
using Dapper;
using LapsePipeline.Results;
using LapsePipeline.Warehouses;

namespace LapsePipeline.Publishing;

/// <summary>What publishing changed, by run id.</summary>
/// <param name="Updated">Withdrawn, approved or reworded since they were copied.</param>
internal sealed record PublishReport(long[] Added, long[] Updated, long[] Removed);

/// <summary>
/// Makes the mirror equal results.db, in one transaction. It compares the two run by run, so it
/// catches up after any gap, and a repeat writes nothing.
/// </summary>
/// <param name="sourceId">Tells this data directory from any other that names the same mirror.</param>
/// <param name="replaces">
/// Whether to copy everything afresh, over whatever results the mirror has.
/// </param>
internal sealed class MirrorUpdate(
    MirrorSession mirror,
    ResultStore results,
    string sourceId,
    bool replaces
)
{
    private readonly List<MirroredTable> _tables = MirroredTable.All(results);
    private readonly int _format = results.Connection.ExecuteScalar<int>("PRAGMA user_version");

    public static string Digest(IEnumerable<string> texts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', texts))));

    /// <param name="schema">Null for the first of the user's search path.</param>
    public async Task<PublishReport> Run(string? schema)
    {
        await mirror.Execute(Resources.Query("mirror/begin"));
        await EnterSchema(
            schema ?? await mirror.One<string?>("SELECT current_schema()") ?? "public"
        );
        var owner = await DefineTables();

        var ours = results.Ended().ConvertAll(Describe);
        var theirs = await mirror.Query<CopiedRun>(
            "SELECT run_id AS runId, figures, notes FROM lapse_mirror_runs"
        );
        var shared = replaces
            ? []
            : ours.IntersectBy(theirs.Select(run => run.Identity), run => run.Identity).ToList();
        if (owner != sourceId)
            await TakeOver(isAnothers: theirs.Count > 0 && shared.Count == 0);

        var sharedIds = shared.Select(run => run.RunId).ToList();
        var report = new PublishReport(
            Added: [.. ours.Select(run => run.RunId).Except(sharedIds)],
            Updated: [.. shared.Except(theirs).Select(run => run.RunId)],
            Removed: [.. theirs.Select(run => run.RunId).Except(sharedIds).Order()]
        );
        await Apply(report, ours);
        await mirror.Execute("COMMIT");
        return report;
    }

    private async Task EnterSchema(string schema)
    {
        // Even with IF NOT EXISTS, making a schema needs a right that the user may lack.
        var quoted = PostgreSqlServer.Identifier(schema);
        if (!await mirror.One<bool>("SELECT to_regnamespace(@quoted) IS NOT NULL", new { quoted }))
            await mirror.Execute($"CREATE SCHEMA {quoted}");
        await mirror.Execute("SELECT set_config('search_path', @quoted, true)", new { quoted });
    }

    /// <returns>The source id that the mirror has.</returns>
    private async Task<string> DefineTables()
    {
        var isFirstTime = await mirror.One<bool>("SELECT to_regclass('lapse_mirror') IS NULL");
        if (isFirstTime)
            await mirror.Execute(Resources.Query("mirror/create_records"));

        var (owner, format) = await mirror.One<(string, int)>(
            "SELECT source_id, format FROM lapse_mirror"
        );
        if (format > _format)
            throw LapseException.Failed(
                "The mirror was written by a newer lapse, and was not changed. Upgrade this one."
            );
        if (format == _format && !replaces)
            return owner;

        foreach (var table in _tables)
            await table.Define(mirror, isFirstTime);
        await mirror.Execute("UPDATE lapse_mirror SET format = @format", new { format = _format });
        return owner;
    }

    // A data directory that was restored has a new id, and runs in common with its mirror.
    private async Task TakeOver(bool isAnothers)
    {
        if (isAnothers && !replaces)
        {
            throw LapseException.Failed(
                "The mirror holds the results of another data directory, and was not changed. "
                    + "Give each its own Publish.Schema, or overwrite them with 'lapse "
                    + "publish --replace'."
            );
        }

        await mirror.Execute("UPDATE lapse_mirror SET source_id = @sourceId", new { sourceId });
    }

    private CopiedRun Describe(Run run)
    {
        var figures = Digest([
            run.StartedAt,
            run.FinishedAt ?? "",
            run.Fingerprint ?? "",
            run.DataToken ?? "",
        ]);
        var notes = _tables
            .Where(table => table.HoldsNotes)
            .SelectMany(table => table.Lines(run.RunId));
        return new CopiedRun(run.RunId, figures, Digest(notes));
    }

    private async Task Apply(PublishReport changes, List<CopiedRun> ours)
    {
        foreach (var table in _tables)
        {
            long[] reworded = table.HoldsNotes ? changes.Updated : [];
            long[] outdated = [.. changes.Removed, .. reworded];
            long[] missing = [.. changes.Added, .. reworded];
            if (outdated.Length > 0)
                await table.Delete(mirror, outdated);
            if (missing.Length > 0)
                await table.Copy(mirror, missing);
        }

        long[] gone = [.. changes.Removed, .. changes.Updated];
        var copied = ours.IntersectBy([.. changes.Added, .. changes.Updated], run => run.RunId);
        await mirror.Execute(
            "DELETE FROM lapse_mirror_runs WHERE run_id = ANY(@gone)",
            new { gone }
        );
        await mirror.Execute(
            "INSERT INTO lapse_mirror_runs VALUES (@RunId, @Figures, @Notes)",
            copied.ToList()
        );
    }

    /// <summary>A row of lapse_mirror_runs.</summary>
    /// <param name="Figures">Tells it from a run that had the same id before a restore.</param>
    /// <param name="Notes">A digest of its row in runs, and of its warnings.</param>
    private sealed record CopiedRun(long RunId, string Figures, string Notes)
    {
        public (long, string) Identity => (RunId, Figures);
    }
}
