using System.Xml.Linq;
using static LapsePipeline.Intake.Formats.XlsxPackage;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// An .xlsx workbook, read from its XML. ExcelDataReader will not serve: it knows no Strict Open
/// XML, misses date1904="true", and gives an error cell as an empty one.
/// </summary>
internal sealed class XlsxWorkbook : IWorkbook
{
    private const int DaysFrom1900To1904 = 1_462;

    private readonly FileStream _file;
    private readonly XlsxPackage _package;
    private readonly XElement[] _sheets;
    private readonly XlsxValues _values;
    private int _sheetIndex;

    // Null until a row of the sheet is asked for.
    private XlsxRows? _rows;

    public XlsxWorkbook(FileStream file, string name)
    {
        _file = file;
        _package = new XlsxPackage(file, name);

        var workbook = _package.Workbook();
        _sheets = [.. Items(workbook, "sheets", "sheet")];
        if (_sheets.Length == 0)
            throw new InvalidDataException("It lists no sheets.");

        SerialShift = CountsFrom1904(workbook) ? DaysFrom1900To1904 : 0;
        _values = new XlsxValues(
            ReadSharedText(),
            ReadFormats(),
            SerialShift,
            IsLeftToCalculate(workbook)
        );
    }

    public string SheetName => Value(Sheet, "name") ?? "";

    public bool IsHidden => Value(Sheet, "state") is not (null or "visible");

    public long Row => _rows?.Row ?? 0;

    public int Width => _rows?.Width ?? 0;

    public double Progress => (double)_file.Position / _file.Length;

    public int SerialShift { get; }

    public bool IsTooWide => _rows?.IsTooWide == true;

    private XElement Sheet => _sheets[_sheetIndex];

    public List<MergedRange> Survey() =>
        _package.PartWithId(Value(Sheet, "id")) is { } part ? XlsxMerges.In(part) : [];

    public bool NextSheet()
    {
        if (_sheetIndex == _sheets.Length - 1)
            return false;

        _rows?.Dispose();
        _rows = null;
        _sheetIndex++;
        return true;
    }

    public bool NextRow()
    {
        _rows ??= OpenRows();
        return _rows is not null && _rows.Read();
    }

    public SheetCell CellAt(int column, DayZone zone) =>
        _rows is null ? SheetCell.Empty : _values.Read(_rows[column], zone);

    public void Dispose()
    {
        _rows?.Dispose();
        _package.Dispose();
    }

    private static bool CountsFrom1904(XElement workbook) =>
        Children(workbook, "workbookPr").Any(each => XlsxValues.IsTrue(Value(each, "date1904")));

    private static bool IsLeftToCalculate(XElement workbook) =>
        Children(workbook, "calcPr").Any(each => XlsxValues.IsTrue(Value(each, "fullCalcOnLoad")));

    // A sheet of macros has no part.
    private XlsxRows? OpenRows() =>
        _package.PartWithId(Value(Sheet, "id")) is { } part ? new XlsxRows(Open(part)) : null;

    private List<string> ReadSharedText()
    {
        if (_package.PartOfKind("sharedStrings") is not { } part)
            return [];

        using var xml = Open(part);
        return XlsxText.ReadShared(xml);
    }

    // One for each style, in the order by which cells refer to them.
    private NumberFormat[] ReadFormats()
    {
        if (_package.PartOfKind("styles") is not { } part)
            return [];

        var styles = Load(part);
        var custom = new Dictionary<int, NumberFormat>();
        foreach (var format in Items(styles, "numFmts", "numFmt"))
            custom[FormatId(format)] = NumberFormat.Parse(Value(format, "formatCode") ?? "");

        var ids = Items(styles, "cellXfs", "xf").Select(FormatId);
        return [.. ids.Select(id => custom.GetValueOrDefault(id, NumberFormat.BuiltIn(id)))];
    }

    private static int FormatId(XElement element) =>
        int.TryParse(Value(element, "numFmtId"), out var id) ? id : 0;
}
