using System.IO.Hashing;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Store;

internal readonly record struct BlockEntry(long Id, long Checksum);

/// <summary>Reads and writes the packed records of the blocks and revisions tables.</summary>
internal sealed class BlockTable(SqliteConnection connection, string table)
{
    public const string Current = "blocks", Revisions = "revisions";
    public const int BlockBytes = 256 << 10;

    private readonly byte[] _read = new byte[BlockBytes + PolicyRecord.MaxLength];

    /// <summary>Today's blocks in order of id, or the revisions superseded after <paramref name="version"/>.</summary>
    public List<BlockEntry> List(long version = 0)
    {
        using var command = Command(table == Current
            ? "SELECT block_id, checksum FROM blocks ORDER BY first_key"
            : "SELECT block_id, checksum FROM revisions WHERE superseded_by > $0 ORDER BY superseded_by, block_id", version);
        using var reader = command.ExecuteReader();
        var entries = new List<BlockEntry>();
        while (reader.Read()) entries.Add(new BlockEntry(reader.GetInt64(0), reader.GetInt64(1)));
        return entries;
    }

    /// <summary>Valid until the next read. SQLite does not notice a flipped byte inside a value, so each block has a checksum.</summary>
    public ReadOnlySpan<byte> Read(BlockEntry entry)
    {
        using var blob = new SqliteBlob(connection, table, "records", entry.Id, readOnly: true);
        var records = _read.AsSpan(0, (int)Math.Min(blob.Length, _read.Length));
        blob.ReadExactly(records);
        return Checksum(records) == entry.Checksum ? records : throw Faults.Damaged(connection.DataSource);
    }

    /// <param name="label">A block's first key, or the version that superseded a block of revisions.</param>
    public void Insert(object label, byte[] records, int length)
    {
        using var command = Command(
            $"INSERT INTO {table} ({(table == Current ? "first_key" : "superseded_by")}, checksum, records) VALUES ($0, $1, $2)", label, Checksum(records.AsSpan(0, length)), records);
        command.Parameters[2].Size = length;
        command.ExecuteNonQuery();
    }

    public void Delete(BlockEntry entry)
    {
        using var command = Command($"DELETE FROM {table} WHERE block_id = $0", entry.Id);
        command.ExecuteNonQuery();
    }

    private static long Checksum(ReadOnlySpan<byte> records) => (long)XxHash3.HashToUInt64(records);

    private SqliteCommand Command(string sql, params object[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++) command.Parameters.AddWithValue($"${i}", values[i]);
        return command;
    }
}

/// <summary>Collects records into blocks and hands each full one on.</summary>
internal sealed class BlockWriter(int blockBytes, Action<byte[], int> store)
{
    private readonly byte[] _records = new byte[blockBytes + PolicyRecord.MaxLength];
    private int _length;

    public bool IsEmpty => _length == 0;

    public void Add(PolicyRecord record, uint stamp)
    {
        record.Bytes.CopyTo(_records.AsSpan(_length));
        PolicyRecord.Restamp(_records.AsSpan(_length), stamp);
        _length += record.Bytes.Length;
        if (_length >= blockBytes) Flush();
    }

    public void Flush()
    {
        if (_length > 0) store(_records, _length);
        _length = 0;
    }
}
