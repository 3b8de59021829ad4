using System.Data;
using System.IO.Hashing;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store.Blocks;

internal readonly record struct BlockEntry(long Id, long Checksum);

/// <summary>Reads and writes the packed records of the blocks and revisions tables.</summary>
/// <param name="table"><see cref="Current"/> or <see cref="Revisions"/>.</param>
internal sealed class BlockTable(SqliteConnection connection, string table)
{
    public const string Current = "blocks";
    public const string Revisions = "revisions";

    /// <summary>A block ends with the record that brings it to this size or past it.</summary>
    public const int BlockBytes = 256 << 10;

    private readonly byte[] _buffer = new byte[BlockBytes + PolicyRecord.MaxLength];
    private int _length;

    /// <summary>The records that <see cref="Read"/> gave last.</summary>
    public ReadOnlySpan<byte> LastRead => _buffer.AsSpan(0, _length);

    /// <summary>
    /// Today's blocks in order of id, or the revisions superseded after <paramref name="version"/>.
    /// </summary>
    public List<BlockEntry> List(long version = 0)
    {
        var query = table == Current ? "policies/list_blocks" : "policies/list_revisions";
        using var command = Command(query);
        command.Parameters.AddWithValue("@version", version);

        var entries = new List<BlockEntry>();
        using var reader = command.ExecuteReader();
        while (reader.Read())
            entries.Add(new BlockEntry(reader.GetInt64("block_id"), reader.GetInt64("checksum")));

        return entries;
    }

    /// <summary>A block's records, valid until the next read.</summary>
    public ReadOnlySpan<byte> Read(BlockEntry entry)
    {
        using var blob = new SqliteBlob(connection, table, "records", entry.Id, readOnly: true);
        _length = (int)Math.Min(blob.Length, _buffer.Length);
        blob.ReadExactly(_buffer, 0, _length);

        // SQLite does not notice a flipped byte inside a value, so each block has a checksum.
        if (Checksum(LastRead) != entry.Checksum)
            throw Faults.Damaged(connection.DataSource);

        return LastRead;
    }

    /// <param name="label">
    /// A block's first key, or the version that superseded a block of revisions.
    /// </param>
    public void Insert(object label, ReadOnlySpan<byte> records)
    {
        var query = table == Current ? "policies/insert_block" : "policies/insert_revisions";
        using var command = Command(query);
        command.Parameters.AddWithValue("@label", label);
        command.Parameters.AddWithValue("@checksum", Checksum(records));
        command.Parameters.AddWithValue("@length", records.Length);
        var blockId = Convert.ToInt64(command.ExecuteScalar());

        // As a parameter, the records would be copied three times more on their way to the pages.
        using var blob = new SqliteBlob(connection, table, "records", blockId);
        blob.Write(records);
    }

    /// <summary>Gives a block other records. One that is left with none is deleted.</summary>
    public void Rewrite(BlockEntry entry, ReadOnlySpan<byte> records)
    {
        if (records.IsEmpty)
        {
            Delete(entry);
            return;
        }

        var query = table == Current ? "policies/update_block" : "policies/update_revisions";
        using var command = Command(query);
        command.Parameters.AddWithValue("@blockId", entry.Id);
        command.Parameters.AddWithValue("@label", new PolicyRecord(records).Key.ToArray());
        command.Parameters.AddWithValue("@checksum", Checksum(records));
        command.Parameters.AddWithValue("@records", records.ToArray());
        command.ExecuteNonQuery();
    }

    public void Delete(BlockEntry entry)
    {
        var query = table == Current ? "policies/delete_block" : "policies/delete_revisions";
        using var command = Command(query);
        command.Parameters.AddWithValue("@blockId", entry.Id);
        command.ExecuteNonQuery();
    }

    private static long Checksum(ReadOnlySpan<byte> records) => (long)XxHash3.HashToUInt64(records);

    private SqliteCommand Command(string query)
    {
        var command = connection.CreateCommand();
        command.CommandText = Resources.Query(query);
        return command;
    }
}
