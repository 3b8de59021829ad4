using System.Xml;

namespace LapsePipeline.Intake.Formats;

/// <summary>A cell as the sheet's XML has it. The default is a cell that is left out.</summary>
/// <param name="Type">Its "t", which is absent for a number.</param>
/// <param name="Style">Its "s", a place in the workbook's list of styles.</param>
internal readonly record struct XlsxCell(string? Type, int Style, string? Value, bool HasFormula);

/// <summary>The rows of one sheet of an .xlsx workbook. It owns the reader.</summary>
internal sealed class XlsxRows(XmlReader xml) : IDisposable
{
    // A sheet is made of elements like these:
    //   <row r="3">
    //     <c r="B3" t="e" s="1"> <f>1/0</f> <v>#DIV/0!</v> </c>
    //   </row>
    private const int Letters = 26;

    private readonly XlsxCell[] _cells = new XlsxCell[Limits.Columns];

    public long Row { get; private set; }

    /// <summary>Up to the last column that has held anything so far.</summary>
    public int Width { get; private set; }

    public bool IsTooWide { get; private set; }

    public XlsxCell this[int column] => _cells[column];

    public bool Read()
    {
        if (!MoveToRow())
            return false;

        // A row or a cell that does not state its place follows the one before it.
        var number = StatedRow();
        Row = number > Row ? number.Value : Row + 1;
        IsTooWide = false;
        Array.Clear(_cells, 0, Width);

        // Some programs open the same row again for each of its cells.
        do ReadCells();
        while (MoveToRow() && StatedRow() == Row && number == Row);

        return true;
    }

    public void Dispose() => xml.Dispose();

    // "A7" gives 0, and "AB7" gives 27. Any column past the limit gives the limit.
    public static int ColumnOf(string reference)
    {
        var number = 0;
        foreach (var letter in reference)
        {
            if (!char.IsAsciiLetter(letter))
                break;

            var place = char.ToUpperInvariant(letter) - 'A' + 1;
            number = Math.Min(number * Letters + place, Limits.Columns + 1);
        }

        return number - 1;
    }

    private bool MoveToRow()
    {
        while (!IsAt("row"))
        {
            if (!xml.Read())
                return false;
        }

        return true;
    }

    private int? StatedRow() => int.TryParse(xml.GetAttribute("r"), out var number) ? number : null;

    private bool IsAt(string element) =>
        xml.NodeType == XmlNodeType.Element && xml.LocalName == element;

    private void ReadCells()
    {
        var depth = xml.Depth;
        var column = -1;
        xml.Read();
        while (xml.Depth > depth)
        {
            if (!IsAt("c"))
            {
                xml.Skip();
                continue;
            }

            var stated = ColumnOf(xml.GetAttribute("r") ?? "");
            column = stated >= 0 ? stated : column + 1;
            Keep(column, ReadCell());
        }
    }

    private XlsxCell ReadCell()
    {
        var type = xml.GetAttribute("t");
        var style = int.TryParse(xml.GetAttribute("s"), out var number) ? number : 0;
        string? value = null;
        var hasFormula = false;

        var depth = xml.Depth;
        xml.Read();
        while (xml.Depth > depth)
        {
            hasFormula |= IsAt("f");
            if (IsAt("v"))
                value = xml.ReadElementContentAsString();
            else if (IsAt("is"))
                value = XlsxText.ReadRuns(xml);
            else
                xml.Skip();
        }

        return new XlsxCell(type, style, value, hasFormula);
    }

    private void Keep(int column, XlsxCell cell)
    {
        var isOnlyFormatted = cell is { Value: null, HasFormula: false, Type: not "e" };
        IsTooWide |= !isOnlyFormatted && column >= Limits.Columns;
        if (isOnlyFormatted || column >= Limits.Columns)
            return;

        _cells[column] = cell;
        Width = Math.Max(Width, column + 1);
    }
}
