using System.IO.Compression;
using ExcelDataReader;

namespace LapsePipeline.Intake.Formats;

/// <summary>One sheet of an .xlsx or .xls workbook.</summary>
internal sealed class WorkbookReader : TableReader
{
    private readonly string _name;
    private readonly IExcelDataReader _sheet;
    private readonly bool _isZipped;
    private HashSet<(long Row, int Column)>? _errorCells;
    private string?[] _texts = [];

    public WorkbookReader(FileStream file, string name, bool isZipped)
        : base(file)
    {
        (_name, _isZipped) = (name, isZipped);
        _sheet = Guarded(() =>
        {
            if (isZipped) CheckPackage(file);
            else if (file.Length > Limits.HeldBytes / 4) throw LapseException.Refused($"{name} is larger than the limit of 256 MB for .xls. Save the sheet as CSV.");
            file.Position = 0;

            // Asked for first, since that registers the code pages, which the configuration's own constructor needs.
            var western = TextEncodings.Western;
            return ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { FallbackEncoding = western, LeaveOpen = true });
        });
    }

    public string SheetName => _sheet.Name;

    public bool IsHidden => _sheet.VisibleState != "visible";

    public override double Progress => (double)Line / Math.Max(1, _sheet.RowCount);

    public override ReadOnlySpan<char> this[int field] => field < FieldCount ? _texts[field] ??= Text(field) : "";

    public override bool IsTyped(int field) => field < FieldCount && CellText.IsTyped(_sheet.GetValue(field));

    /// <summary>Makes this sheet's error cells read as #ERROR. It costs a pass over the sheet.</summary>
    public void ShowErrors() => _errorCells = Guarded(FindErrorCells);

    public bool NextSheet()
    {
        Line = 0;
        return Guarded(_sheet.NextResult);
    }

    public override bool Read()
    {
        if (!Guarded(_sheet.Read)) return false;
        Line++;

        // Formatting alone can stretch a sheet to its last column, so cells past the limit are ignored rather than refused.
        FieldCount = Math.Min(_sheet.FieldCount, Limits.Columns);
        _texts = new string?[FieldCount];
        return true;
    }

    public override void Dispose()
    {
        _sheet.Dispose();
        base.Dispose();
    }

    private string Text(int field)
    {
        var value = _sheet.GetValue(field);
        if (value is null && _errorCells?.Contains((Line - 1, field)) == true) return "#ERROR";

        // A number formatted as 000000 shows its leading zeros, and they are part of an id.
        return value is double or int && _sheet.GetNumberFormatString(field) is { Length: > 1 } format && format.All(c => c == '0')
            ? CellText.Of(value).PadLeft(format.Length, '0')
            : CellText.Of(value);
    }

    private void CheckPackage(FileStream file)
    {
        using var package = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (!package.Entries.Any(entry => entry.Name.Equals("workbook.xml", StringComparison.OrdinalIgnoreCase)))
            throw LapseException.Refused($"{_name} is a zip archive but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
        if (package.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedAllowance + Limits.PackingRatio * file.Length
            || package.Entries.Any(entry => entry.Length > Limits.HeldBytes && !entry.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase)))
            throw LapseException.Refused($"{_name} unpacks to more than the limit ({Limits.PackingRatio} times its size, or 1 GB of text). Save the sheet as CSV.");
    }

    private HashSet<(long Row, int Column)> FindErrorCells()
    {
        using var file = TableFile.OpenFile(_name);
        return _isZipped ? ErrorCells.InPackage(file, SheetName) : ErrorCells.InBinaryWorkbook(file);
    }

    // A damaged workbook can make the library throw nearly anything.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not LapseException)
        {
            throw LapseException.Refused($"{_name} cannot be read as a workbook: it is damaged or has a password. Save it again as .xlsx or CSV.", error.Message);
        }
    }
}
