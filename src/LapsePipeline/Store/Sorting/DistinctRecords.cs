namespace LapsePipeline.Store.Sorting;

/// <summary>Called for each row of an id whose rows disagree.</summary>
internal delegate void ConflictHandler(uint line, ReadOnlySpan<byte> id, uint otherLine);

/// <summary>
/// Reduces sorted records to one for each id. Identical rows collapse. Conflicting ones are all set
/// aside or, without a handler, the last wins. With exitWins, one that has left beats any that has
/// not.
/// </summary>
internal sealed class DistinctRecords
{
    // Lines are numbered from 1.
    private const uint NoLine = 0;

    private readonly SortedRecords _sorted;
    private readonly ConflictHandler? _onConflict;
    private readonly bool _exitWins;
    private readonly byte[] _current = new byte[PolicyRecord.MaxLength];

    // The lines of a repeated id's usable rows, as many of them as could ever be listed.
    private readonly List<uint> _lines = [];

    /// <summary>Begins at the first id.</summary>
    public DistinctRecords(SortedRecords sorted, ConflictHandler? onConflict, bool exitWins = false)
    {
        _sorted = sorted;
        _exitWins = exitWins;
        _onConflict = onConflict;
        Advance();
    }

    public bool HasCurrent { get; private set; }

    /// <summary>Valid until the next <see cref="Advance"/>.</summary>
    public PolicyRecord Current => new(_current);

    /// <summary>Whether the file has this id, but no row of it that can be used.</summary>
    public bool IsSetAside { get; private set; }

    /// <summary>Rows dropped because they repeated, or were overruled by, another row.</summary>
    public long Repeats { get; private set; }

    private bool NextHasSameId =>
        _sorted.HasCurrent && _sorted.Current.Key.SequenceEqual(Current.Key);

    public void Advance()
    {
        HasCurrent = _sorted.HasCurrent;
        if (!HasCurrent)
            return;

        _sorted.Current.Bytes.CopyTo(_current);
        _sorted.Advance();
        IsSetAside = Current.IsSetAside;
        if (NextHasSameId)
            ResolveRepeats();
    }

    private static bool HasLeft(PolicyRecord row) =>
        row.Read(out _).Status is PolicyStatus.Lapsed or PolicyStatus.OtherExit;

    private void ResolveRepeats()
    {
        var rows = TakeRowsOfId();
        if (rows.DifferingLine != NoLine && _onConflict is not null)
        {
            IsSetAside = true;
            ReportConflict(rows, _onConflict);
            return;
        }

        IsSetAside = rows.Count == 0;
        Repeats += Math.Max(0, rows.Count - 1);
    }

    /// <summary>Reads the rest of the current id. Its last usable row becomes current.</summary>
    private UsableRows TakeRowsOfId()
    {
        _lines.Clear();
        if (!Current.IsSetAside)
            _lines.Add(Current.Stamp);

        long count = _lines.Count;
        var differingLine = NoLine;
        for (; NextHasSameId; _sorted.Advance())
        {
            var next = _sorted.Current;
            if (next.IsSetAside)
                continue;

            var agreeSoFar = count > 0 && differingLine == NoLine;
            if (agreeSoFar && !next.Body.SequenceEqual(Current.Body))
                differingLine = next.Stamp;

            if (_lines.Count < Limits.ListedRejects)
                _lines.Add(next.Stamp);

            if (!(_exitWins && count > 0 && HasLeft(Current) && !HasLeft(next)))
                next.Bytes.CopyTo(_current);
            count++;
        }

        return new UsableRows(count, differingLine);
    }

    // Each row is pointed at the first that differed, and that one at the first of all.
    private void ReportConflict(UsableRows rows, ConflictHandler onConflict)
    {
        for (var row = 0L; row < rows.Count; row++)
        {
            // Rows past the limit are counted and never listed, so any line will do for them.
            var line = _lines[(int)Math.Min(row, _lines.Count - 1)];
            var otherLine = line == rows.DifferingLine ? _lines[0] : rows.DifferingLine;
            onConflict(line, Current.Id, otherLine);
        }
    }

    /// <param name="DifferingLine">The first row that is unlike those before it, if any.</param>
    private readonly record struct UsableRows(long Count, uint DifferingLine);
}
