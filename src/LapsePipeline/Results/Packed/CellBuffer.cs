using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace LapsePipeline.Results.Packed;

/// <summary>
/// A queue of cells: whole parts, and then the part that is open. Texts and bytes are kept apart from
/// the numbers, so that the garbage collector need not look through millions of those.
/// </summary>
internal sealed class CellBuffer
{
    private readonly List<PackedCell> _cells = [];
    private readonly List<object> _contents = [];
    private readonly XxHash128 _digest = new();
    private int _closedContents;

    /// <summary>Those of whole parts.</summary>
    public int Closed { get; private set; }

    public int Open => _cells.Count - Closed;

    public void Add(in SqlValue value)
    {
        _cells.Add(
            new PackedCell(
                (long)value.Kind,
                value.Content is null ? value.Bits : BytesOf(value.Content).Length
            )
        );
        if (value.Content is not null)
            _contents.Add(value.Content);
    }

    public UInt128 DigestOfOpenPart()
    {
        _digest.Reset();
        _digest.Append(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_cells)[Closed..]));
        foreach (var content in CollectionsMarshal.AsSpan(_contents)[_closedContents..])
            _digest.Append(BytesOf(content));
        return _digest.GetCurrentHashAsUInt128();
    }

    public void KeepOpenPart() => (Closed, _closedContents) = (_cells.Count, _contents.Count);

    public void DropOpenPart()
    {
        _cells.RemoveRange(Closed, Open);
        _contents.RemoveRange(_closedContents, _contents.Count - _closedContents);
    }

    /// <summary>Inserts the whole parts, so many cells to a row.</summary>
    public void WriteClosed(TableInsert insert, int width)
    {
        var row = new SqlValue[width];
        var nextContent = 0;
        for (var first = 0; first < Closed; first += width)
        {
            for (var column = 0; column < width; column++)
            {
                var (kind, bits) = _cells[first + column];
                var hasContent = (SqlKind)kind is SqlKind.Text or SqlKind.Blob;
                row[column] = new SqlValue(
                    (SqlKind)kind,
                    bits,
                    hasContent ? _contents[nextContent++] : null
                );
            }

            insert.Execute(row);
        }
    }

    public void DropClosed()
    {
        _cells.RemoveRange(0, Closed);
        _contents.RemoveRange(0, _closedContents);
        (Closed, _closedContents) = (0, 0);
    }

    private static ReadOnlySpan<byte> BytesOf(object content) =>
        content is string text ? MemoryMarshal.AsBytes(text.AsSpan()) : (byte[])content;

    /// <param name="Kind">As wide as the bits, so that no padding goes into the digest.</param>
    /// <param name="Bits">Of a number, or the length of a text or of bytes.</param>
    private readonly record struct PackedCell(long Kind, long Bits);
}
