using System.Buffers;
using Dapper;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Store;

/// <summary>A row of the erasures table: a book has lost policies, and so its token.</summary>
internal sealed record TokenChange
{
    public required string FormerToken { get; init; }

    public required string Token { get; init; }

    /// <summary>Erased since the book had the former token.</summary>
    public required long Policies { get; init; }

    public required string ErasedAt { get; init; }
}

/// <summary>
/// Takes records out of every version that holds them, as if no load had brought them. Call it
/// inside a transaction.
/// </summary>
internal static class BookErasure
{
    public static void Remove(PolicyStore store, List<Revision> revisions, string erasedAt)
    {
        var changes = TokenChanges(store, revisions, erasedAt);
        foreach (var inTable in revisions.GroupBy(revision => revision.Table))
        {
            var table = new BlockTable(store.Connection, inTable.Key);
            foreach (var inBlock in inTable.GroupBy(revision => revision.Block))
                table.Rewrite(inBlock.Key, Without([.. inBlock], table.Read(inBlock.Key)));
        }

        var uncount = Resources.Query("policies/uncount_policy");
        store.Connection.Execute(uncount, revisions.ConvertAll(Counted));
        store.Connection.Execute(Resources.Query("policies/replace_token"), changes);
    }

    // Versions that shared a token held the same policies, and still do.
    private static List<TokenChange> TokenChanges(
        PolicyStore store,
        List<Revision> revisions,
        string erasedAt
    )
    {
        TokenChange ChangeOf(BookVersion book) =>
            new()
            {
                FormerToken = book.Token,
                Token = Guid.NewGuid().ToString("N"),
                Policies = revisions
                    .Where(revision => revision.IsIn(book.Version))
                    .Sum(revision => revision.Record.Read(out _).Count),
                ErasedAt = erasedAt,
            };

        var affected = VersionOrigin
            .All(store)
            .Where(origin => revisions.Exists(revision => revision.IsIn(origin.Version)))
            .Select(origin => store.Book(origin.Version));
        return [.. affected.DistinctBy(book => book.Token).Select(ChangeOf)];
    }

    /// <param name="erased">In the order that they have in the block.</param>
    private static ReadOnlySpan<byte> Without(List<Revision> erased, ReadOnlySpan<byte> block)
    {
        var kept = new ArrayBufferWriter<byte>(block.Length);
        var next = 0;
        while (!block.IsEmpty)
        {
            var record = new PolicyRecord(block).Bytes;
            block = block[record.Length..];
            if (next < erased.Count && record.SequenceEqual(erased[next].Bytes))
                next++;
            else
                kept.Write(record);
        }

        return kept.WrittenSpan;
    }

    private static object Counted(Revision revision)
    {
        var policy = revision.Record.Read(out _);
        var hasStarted = policy.Status != PolicyStatus.NeverStarted;
        var hasExit = hasStarted && policy.Status != PolicyStatus.InForce;
        return new
        {
            revision.From,
            revision.Until,
            policy.Count,
            Inception = hasStarted ? Days.Iso(policy.Inception) : null,
            Exit = hasExit ? Days.Iso(policy.Exit) : null,
        };
    }
}
