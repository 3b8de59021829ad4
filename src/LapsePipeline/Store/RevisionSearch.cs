using System.Text;
using Dapper;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Store;

/// <summary>One record of a policy, and the versions of the book that hold it.</summary>
/// <param name="Until">The version that changed or removed it, or <see cref="Standing"/>.</param>
/// <param name="Block">Where it is stored.</param>
/// <param name="NamedBy">The ids that it was found by.</param>
internal sealed record Revision(
    byte[] Bytes,
    long Until,
    BlockEntry Block,
    IReadOnlyList<string> NamedBy
)
{
    public const long Standing = long.MaxValue;

    public PolicyRecord Record => new(Bytes);

    public string Key => Encoding.UTF8.GetString(Record.Id);

    /// <summary>The version that wrote it.</summary>
    public long From => Record.Stamp;

    public string Table => Until == Standing ? BlockTable.Current : BlockTable.Revisions;

    public bool IsIn(long version) => From <= version && version < Until;
}

/// <summary>Finds every record that some ids have had, in one pass over the whole store.</summary>
internal sealed class RevisionSearch(
    PolicyStore store,
    PolicyIds ids,
    CancellationToken cancellation
)
{
    private readonly List<VersionOrigin> _versions = VersionOrigin.All(store);

    /// <summary>Call it inside a transaction.</summary>
    public List<Revision> Find()
    {
        if (_versions.Count > 0 && !_versions.Exists(version => version.HasIds))
        {
            throw LapseException.Usage(
                "The book was loaded without policy ids, so no policy can be found by one. "
                    + "'lapse policies --out FILE' writes all that is stored."
            );
        }

        var ends = EndsOfRevisions(store);
        return
        [
            .. InTable(BlockTable.Revisions, block => ends[block.Id]),
            .. InTable(BlockTable.Current, _ => Revision.Standing),
        ];
    }

    /// <summary>By block of revisions, the version that superseded it.</summary>
    public static Dictionary<long, long> EndsOfRevisions(PolicyStore store) =>
        store
            .Connection.Query<RevisionEnd>(Resources.Query("policies/revision_ends"))
            .ToDictionary(end => end.BlockId, end => end.SupersededBy);

    private List<Revision> InTable(string name, Func<BlockEntry, long> until)
    {
        var table = new BlockTable(store.Connection, name);
        var found = new List<Revision>();
        foreach (var block in table.List())
        {
            cancellation.ThrowIfCancellationRequested();
            var rest = table.Read(block);
            while (!rest.IsEmpty)
            {
                var record = new PolicyRecord(rest);
                rest = rest[record.Bytes.Length..];
                if (ids.Name(record, isSpell: true))
                    found.Add(Describe(record, until(block), block));
            }
        }

        return found.FindAll(revision => revision.NamedBy.Count > 0);
    }

    // A key is a row's number in a book without ids, and a spell only in a book of spells.
    private Revision Describe(PolicyRecord record, long until, BlockEntry block)
    {
        var revision = new Revision(record.Bytes.ToArray(), until, block, NamedBy: []);
        var books = _versions.FindAll(book => book.HasIds && revision.IsIn(book.Version));
        if (books.Count == 0)
            return revision;

        var isSpell = books.Exists(book => book.HasSpells);
        return revision with { NamedBy = ids.Naming(Encoding.UTF8.GetString(record.Id), isSpell) };
    }

    private sealed record RevisionEnd
    {
        public long BlockId { get; init; }

        public long SupersededBy { get; init; }
    }
}
