using ExcelDataReader;

namespace LapsePipeline.Intake.Formats;

/// <summary>An .xls workbook, through ExcelDataReader.</summary>
internal sealed class XlsWorkbook : IWorkbook
{
    private const long LargestBytes = Limits.HeldBytes / 4;

    private readonly IExcelDataReader _sheet;
    private readonly FileStream _file;
    private readonly string _name;
    private XlsRecords? _records;

    public XlsWorkbook(FileStream file, string name)
    {
        if (file.Length > LargestBytes)
        {
            throw LapseException.Refused(
                $"{name} is larger than the limit of 256 MB for .xls. Save the sheet as CSV."
            );
        }

        _file = file;
        _name = name;

        // Asked for first, since that registers the code pages, which the configuration's own
        // constructor needs.
        var western = TextEncodings.Western;
        var configuration = new ExcelReaderConfiguration
        {
            FallbackEncoding = western,
            LeaveOpen = true,
        };

        _sheet = ExcelReaderFactory.CreateReader(file, configuration);
    }

    public string SheetName => _sheet.Name;

    public bool IsHidden => _sheet.VisibleState != "visible";

    public long Row { get; private set; }

    public int Width => _sheet.FieldCount;

    public double Progress => (double)Row / Math.Max(1, _sheet.RowCount);

    // The library moves the date cells of a 1904 workbook, and does not tell of it.
    public int SerialShift => 0;

    // The format has only 256 columns.
    public bool IsTooWide => false;

    public List<MergedRange> Survey()
    {
        var bytes = new byte[_file.Length];
        RandomAccess.Read(_file.SafeFileHandle, bytes, fileOffset: 0);
        _records = new XlsRecords(bytes, end: new CellPlace(_sheet.RowCount, _sheet.FieldCount));
        if (_records.MayHideErrors)
        {
            throw LapseException.Refused(
                $"{_name} is protected, so a cell with an error such "
                    + "as #VALUE! cannot be told from "
                    + "an empty one. Save it without protection, or as .xlsx."
            );
        }

        return
        [
            .. (_sheet.MergeCells ?? []).Select(range => new MergedRange(
                range.FromColumn,
                range.FromRow + 1,
                range.ToRow + 1
            )),
        ];
    }

    public bool NextSheet()
    {
        Row = 0;
        return _sheet.NextResult();
    }

    public bool NextRow()
    {
        Row++;
        return _sheet.Read();
    }

    public SheetCell CellAt(int column, DayZone zone) =>
        _sheet.GetValue(column) switch
        {
            null or "" => _records?.At(new CellPlace(Row - 1, column)) ?? SheetCell.Empty,
            string text => SheetCell.OfText(text),
            bool flag => SheetCell.Typed(CellText.Of(flag)),
            DateTime time => SheetCell.Typed(DateOnly.FromDateTime(time).Iso()),
            double number => OfNumber(number, column),
            int number => OfNumber(number, column),
            var other => SheetCell.Typed($"{other}"),
        };

    public void Dispose() => _sheet.Dispose();

    private SheetCell OfNumber(double number, int column)
    {
        var format = NumberFormat.Parse(_sheet.GetNumberFormatString(column) ?? "");
        return SheetCell.Typed(format.Digits(number));
    }
}
