using System.Buffers;
using System.Globalization;
using System.Text;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Store.Files;

namespace LapsePipeline.Predicting;

/// <summary>
/// Writes scores as lines of CSV. Ten million are two gigabytes, so the lines are put together from
/// bytes that are ready, and another thread writes them out.
/// </summary>
internal sealed class ScoreWriter(Stream output) : IDisposable
{
    private const int BytesInBatch = 1 << 20;

    // Of a line number and a present value, with the commas and the line's end.
    private const int MostBytesOfNumbers = 64;

    private readonly WriteQueue _writes = new();
    private byte[] _batch = ArrayPool<byte>.Shared.Rent(BytesInBatch);
    private int _length;

    private Span<byte> Room => _batch.AsSpan(_length);

    public void WriteHeadings() =>
        _length += Encoding.UTF8.GetBytes(
            Csv.Line(["line", "policy_id", .. Score.Columns]) + "\n",
            Room
        );

    public void Write(long line, ReadOnlySpan<char> id, in Score score)
    {
        var idCell = Csv.IsPlain(id) ? id : Csv.Cell(id.ToString());
        var mostBytes =
            Encoding.UTF8.GetMaxByteCount(idCell.Length)
            + score.Leading.Length
            + MostBytesOfNumbers;
        if (mostBytes > Room.Length)
            SendBatch(nextHolds: mostBytes);

        line.TryFormat(Room, out var length, provider: CultureInfo.InvariantCulture);
        EndCell(length, ',');
        EndCell(Encoding.UTF8.GetBytes(idCell, Room), ',');
        score.Leading.CopyTo(Room);
        EndCell(score.Leading.Length, ',');

        length = 0;
        score.Value?.TryFormat(Room, out length, provider: CultureInfo.InvariantCulture);
        EndCell(length, '\n');
    }

    /// <summary>Waits for the last write, and throws if any failed.</summary>
    public void Finish()
    {
        SendBatch(nextHolds: 0);
        _writes.Finish();
    }

    public void Dispose() => _writes.Dispose();

    private void EndCell(int length, char separator)
    {
        _batch[_length + length] = (byte)separator;
        _length += length + 1;
    }

    private void SendBatch(int nextHolds)
    {
        var (full, length) = (_batch, _length);
        _writes.Add(() =>
        {
            output.Write(full, 0, length);
            ArrayPool<byte>.Shared.Return(full);
        });
        (_batch, _length) = (ArrayPool<byte>.Shared.Rent(Math.Max(BytesInBatch, nextHolds)), 0);
    }
}
