namespace LapsePipeline.Store;

/// <summary>Called for each row of an id whose rows disagree.</summary>
internal delegate void ConflictHandler(uint line, ReadOnlySpan<byte> id, uint otherLine);

/// <summary>Reduces sorted records to one for each id. Identical rows collapse. Conflicting ones are all set aside or, without a handler, the last wins.</summary>
internal sealed class DistinctRecords
{
    private readonly SortedRecords _sorted;
    private readonly ConflictHandler? _onConflict;
    private readonly byte[] _current = new byte[PolicyRecord.MaxLength];
    private readonly List<uint> _lines = [];

    public DistinctRecords(SortedRecords sorted, ConflictHandler? onConflict)
    {
        (_sorted, _onConflict) = (sorted, onConflict);
        Advance();
    }

    public bool HasCurrent { get; private set; }

    public PolicyRecord Current => new(_current);

    /// <summary>Whether the file has this id, but no row of it that can be used.</summary>
    public bool IsSetAside { get; private set; }

    /// <summary>Rows dropped because they repeated, or were overruled by, another row.</summary>
    public long Repeats { get; private set; }

    public void Advance()
    {
        if (!(HasCurrent = _sorted.HasCurrent)) return;
        _sorted.Current.Bytes.CopyTo(_current);
        _sorted.Advance();
        IsSetAside = Current.IsSetAside;
        if (_sorted.HasCurrent && _sorted.Current.Key.SequenceEqual(Current.Key)) ResolveRepeats();
    }

    private void ResolveRepeats()
    {
        _lines.Clear();
        if (!IsSetAside) _lines.Add(Current.Stamp);
        var (rows, differingLine) = ((long)_lines.Count, 0u);
        for (; _sorted.HasCurrent && _sorted.Current.Key.SequenceEqual(Current.Key); _sorted.Advance())
        {
            var next = _sorted.Current;
            if (next.IsSetAside) continue;
            if (rows++ > 0 && differingLine == 0 && !next.Body.SequenceEqual(Current.Body)) differingLine = next.Stamp;
            if (_lines.Count < Limits.ListedRejects) _lines.Add(next.Stamp);
            next.Bytes.CopyTo(_current);
        }

        IsSetAside = rows == 0;
        if (differingLine == 0 || _onConflict is null)
        {
            Repeats += Math.Max(0, rows - 1);
            return;
        }

        IsSetAside = true;
        for (var row = 0L; row < rows; row++)
        {
            var line = _lines[(int)Math.Min(row, _lines.Count - 1)];
            _onConflict(line, Current.Id, line == differingLine ? _lines[0] : differingLine);
        }
    }
}
