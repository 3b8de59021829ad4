namespace LapsePipeline.Intake.Formats;

/// <summary>One sheet of an .xlsx or .xls workbook.</summary>
internal sealed class WorkbookReader : FileTableReader
{
    private readonly string _name;
    private readonly IWorkbook _workbook;

    // The current row. A cell is null until it is asked for.
    private SheetCell?[] _cells = [];
    private MergedCells? _merged;

    /// <param name="isZipped">True for .xlsx, and false for .xls.</param>
    public WorkbookReader(FileStream file, string name, bool isZipped)
        : base(file)
    {
        _name = name;
        _workbook = Guarded<IWorkbook>(() =>
            isZipped ? new XlsxWorkbook(file, name) : new XlsWorkbook(file, name)
        );
    }

    public string SheetName => _workbook.SheetName;

    public bool IsHidden => _workbook.IsHidden;

    public override double Progress => _workbook.Progress;

    public override bool MayHaveFormulas => true;

    public override int SerialShift => _workbook.SerialShift;

    public override ReadOnlySpan<char> this[int field] => CellAt(field).Text;

    public override bool IsTyped(int field) => CellAt(field).IsTyped;

    /// <summary>Call it on the header row, once the sheet has been chosen.</summary>
    public void BeginRows()
    {
        if (_workbook.IsTooWide)
        {
            throw LapseException.Refused(
                $"{_name} has more than the limit of {Limits.Columns:N0} "
                    + "columns. Remove those that are not needed."
            );
        }

        var merged = Guarded(_workbook.Survey);
        _merged = merged.Count == 0 ? null : new MergedCells(merged);
    }

    public bool NextSheet()
    {
        Line = 0;
        return Guarded(_workbook.NextSheet);
    }

    public override bool Read()
    {
        if (!Guarded(_workbook.NextRow))
            return false;

        Line = _workbook.Row;

        // Formatting alone can stretch a sheet to its last column, and a cell without a header
        // is never read.
        FieldCount = Math.Min(_workbook.Width, Limits.Columns);
        _cells = new SheetCell?[FieldCount];
        _merged?.Fill(Line, _cells, CellAt);
        return true;
    }

    public override void Dispose()
    {
        _workbook.Dispose();
        base.Dispose();
    }

    private SheetCell CellAt(int field)
    {
        if (field >= FieldCount)
            return SheetCell.Empty;
        return _cells[field] ??= _workbook.CellAt(field, Zone);
    }

    // A damaged workbook can make a library throw nearly anything.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not LapseException)
        {
            throw LapseException.Refused(
                $"{_name} cannot be read as a workbook: it is damaged or has a password. "
                    + "Save it again as .xlsx or CSV.",
                error.Message
            );
        }
    }
}
