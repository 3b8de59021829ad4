using ParquetSharp;

namespace LapsePipeline.Intake.Formats;

/// <summary>One column of one row group, read forward a batch at a time.</summary>
internal abstract class ParquetColumn : IDisposable
{
    /// <param name="row">From 0 in the row group, and no earlier than the last asked for.</param>
    public abstract SheetCell At(int row);

    public abstract void Dispose();
}

/// <inheritdoc/>
/// <typeparam name="T">The type in which the file stores the values.</typeparam>
internal sealed class ParquetColumn<T>(ColumnReader<T> reader, Func<T, SheetCell> toCell)
    : ParquetColumn
    where T : unmanaged
{
    private const int BatchRows = 1024;

    private readonly bool _isOptional = reader.ColumnDescriptor.MaxDefinitionLevel > 0;

    // A row whose level is 0 has no value, and takes no place among the values. Text points into
    // the library's page, which lasts until the next batch is read.
    private readonly short[] _levels = new short[BatchRows];
    private readonly T[] _values = new T[BatchRows];
    private readonly int[] _valueOfRow = new int[BatchRows];
    private int _batchStart;
    private int _batchEnd;

    public override SheetCell At(int row)
    {
        while (row >= _batchEnd)
            ReadBatch();

        var inBatch = row - _batchStart;
        return HasValue(inBatch) ? toCell(_values[_valueOfRow[inBatch]]) : SheetCell.Empty;
    }

    public override void Dispose() => reader.Dispose();

    private bool HasValue(int inBatch) => !_isOptional || _levels[inBatch] > 0;

    private void ReadBatch()
    {
        var rows = (int)reader.ReadBatch(BatchRows, _levels, [], _values, out var valuesRead);
        var values = 0;
        for (var row = 0; row < rows; row++)
        {
            _valueOfRow[row] = values;
            if (HasValue(row))
                values++;
        }

        if (rows == 0 || values != valuesRead)
            throw new InvalidDataException("A column has fewer values than it states.");

        _batchStart = _batchEnd;
        _batchEnd += rows;
    }
}
