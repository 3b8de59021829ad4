using Dapper;

namespace LapsePipeline.Store.Loads;

/// <summary>What wrote a version of the book: a load, or the revert of one.</summary>
internal sealed record VersionOrigin
{
    public long Version { get; init; }

    public bool HasIds { get; init; }

    public bool HasSpells { get; init; }

    /// <summary>The load that was made or, for a revert, undone.</summary>
    public long? LoadId { get; init; }

    public bool IsRevert { get; init; }

    public string? File { get; init; }

    /// <summary>Null for a revert, whose time is not kept.</summary>
    public string? LoadedAt { get; init; }

    /// <summary>Of every version, the oldest first.</summary>
    public static List<VersionOrigin> All(PolicyStore store)
    {
        var query = Resources.Query("policies/version_origins");
        var origins = store.Connection.Query<VersionOrigin>(query).ToList();

        // Loads are undone newest first, which tells each revert's load.
        var standing = new Stack<VersionOrigin>();
        for (var i = 0; i < origins.Count; i++)
        {
            if (origins[i].LoadId is not null)
                standing.Push(origins[i]);
            else if (standing.TryPop(out var undone))
                origins[i] = origins[i].AsRevertOf(undone);
        }

        return origins;
    }

    private VersionOrigin AsRevertOf(VersionOrigin load) =>
        this with
        {
            IsRevert = true,
            LoadId = load.LoadId,
            File = load.File,
        };
}
