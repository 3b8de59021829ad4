using System.Runtime.CompilerServices;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// Splits delimited text for as long as it needs no parser, which for many extracts is to the end.
/// While one batch of lines is used, another thread reads and splits the next.
/// </summary>
/// <param name="batchSize">In characters. A longer line is left to the parser.</param>
internal sealed class PlainLines(TextReader text, char delimiter, int batchSize) : IDisposable
{
    private LineBatch _batch = new(delimiter, batchSize);
    private LineBatch? _spare;
    private Task? _readingAhead;
    private bool _hasBegun;

    // The current line: its first field, and where it ends without its line break.
    private int _firstField;
    private int _endOfLine;

    public int FieldCount { get; private set; }

    /// <summary>Of the current line, with its line break.</summary>
    public int Length => StartOf(FieldCount) - StartOf(0);

    /// <summary>Valid until the next <see cref="Read"/>.</summary>
    public ReadOnlySpan<char> this[int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var start = StartOf(field);
            var end = Math.Min(StartOf(field + 1) - 1, _endOfLine);
            return _batch.Characters.AsSpan(start, end - start);
        }
    }

    /// <summary>False where the plain lines end. Then call <see cref="Rest"/>.</summary>
    public bool Read()
    {
        _firstField += FieldCount;
        if (StartOf(0) == _batch.EndOfLines && !TakeNextBatch())
            return false;

        var characters = _batch.Characters;
        var fields = 1;
        while (characters[StartOf(fields) - 1] != '\n')
            fields++;

        FieldCount = fields;
        _endOfLine = StartOf(fields) - 1;
        if (_endOfLine > 0 && characters[_endOfLine - 1] == '\r')
            _endOfLine--;

        return true;
    }

    /// <summary>
    /// The text after the last line that was read. It may be empty. Nothing is read ahead of a
    /// batch that is not plain, so the text goes on where that batch ends.
    /// </summary>
    public TextReader Rest() => new ResumedText(_batch.Text, text);

    // Unlike Wait, this never throws: a fault in lines that were never asked for is none.
    public void Dispose() => Task.WaitAny(_readingAhead ?? Task.CompletedTask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StartOf(int field) => _batch.FieldStarts[_firstField + field];

    private bool TakeNextBatch()
    {
        _firstField = 0;
        if (_hasBegun)
        {
            var following = FollowingBatch();
            _spare = _batch;
            _batch = following;
            _readingAhead = _batch is { IsPlain: true, IsFull: true } ? ReadAhead(_spare) : null;
        }
        else
        {
            // A search for the header wants no more than this batch, so none is read ahead of it.
            _batch.Fill(previous: null, text);
            _hasBegun = true;
        }

        return _batch.IsPlain;
    }

    private LineBatch FollowingBatch()
    {
        var following = _spare ?? new LineBatch(delimiter, batchSize);
        if (_readingAhead is null)
            following.Fill(previous: _batch, text);
        else
            _readingAhead.GetAwaiter().GetResult();
        return following;
    }

    private Task ReadAhead(LineBatch spare)
    {
        var current = _batch;
        return Task.Run(() => spare.Fill(previous: current, text));
    }
}
