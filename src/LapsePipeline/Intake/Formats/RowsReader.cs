namespace LapsePipeline.Intake.Formats;

/// <summary>Rows that are held in memory, the header first.</summary>
internal sealed class RowsReader(IReadOnlyList<string[]> rows) : TableReader
{
    private string[] _row = [];

    public override double Progress => (double)Line / rows.Count;

    public override ReadOnlySpan<char> this[int field] => field < _row.Length ? _row[field] : "";

    public override bool Read()
    {
        if (Line == rows.Count)
            return false;

        _row = rows[(int)Line++];
        FieldCount = _row.Length;
        return true;
    }

    public override void Dispose() { }
}
