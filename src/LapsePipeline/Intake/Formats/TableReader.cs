namespace LapsePipeline.Intake.Formats;

/// <summary>
/// Rows of text cells, whatever the format. A typed date reads as yyyy-MM-dd, and a typed number
/// with a decimal point.
/// </summary>
internal abstract class TableReader : IDisposable
{
    /// <summary>The line, or row, on which the current record starts.</summary>
    public long Line { get; protected set; }

    public int FieldCount { get; protected set; }

    /// <summary>From 0 to 1.</summary>
    public abstract double Progress { get; }

    /// <summary>
    /// The separator, for delimited text. There a row can have too few or too many fields.
    /// </summary>
    public virtual char? Delimiter => null;

    public virtual IEnumerable<Warning> Warnings => [];

    /// <summary>Where a timestamp with a zone takes its day. Set before the first row.</summary>
    public DayZone Zone { get; set; } = DayZone.Utc;

    /// <summary>
    /// The days to add to a number that stands for a date, to count it as Excel usually does. It
    /// is 1,462 in a workbook that counts from 1904.
    /// </summary>
    public virtual int SerialShift => 0;

    /// <summary>If so, a cell may read as <see cref="SheetCell.Uncalculated"/>.</summary>
    public virtual bool MayHaveFormulas => false;

    /// <summary>
    /// Trimmed, and empty past the end of the row. Valid until the next <see cref="Read"/>.
    /// </summary>
    public abstract ReadOnlySpan<char> this[int field] { get; }

    public abstract bool Read();

    /// <summary>
    /// Whether the cell was a number or date in the file itself, and so needs no convention to
    /// read.
    /// </summary>
    public virtual bool IsTyped(int field) => false;

    public bool IsBlank()
    {
        for (var field = 0; field < FieldCount; field++)
        {
            if (!this[field].IsEmpty)
                return false;
        }

        return true;
    }

    /// <summary>A copy of the row, which outlasts the next <see cref="Read"/>.</summary>
    public string[] Fields()
    {
        var fields = new string[FieldCount];
        for (var field = 0; field < fields.Length; field++)
            fields[field] = this[field].ToString();
        return fields;
    }

    public abstract void Dispose();
}
