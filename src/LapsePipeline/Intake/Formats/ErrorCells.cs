using System.Buffers.Binary;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// Finds the cells that hold an error such as #VALUE!, by row and column from 0. ExcelDataReader gives them as empty,
/// and an empty lapse date means in force. #N/A is left out, since it does mean "no value".
/// </summary>
internal static class ErrorCells
{
    /// <summary>Also finds formulas that were never calculated.</summary>
    public static HashSet<(long Row, int Column)> InPackage(Stream file, string sheetName)
    {
        using var package = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        Stream Part(string ending) => package.Entries.First(entry => entry.FullName.Replace('\\', '/').EndsWith(ending, StringComparison.OrdinalIgnoreCase)).Open();
        XElement Element(string part, string key, string? value)
        {
            using var reader = XmlReader.Create(Part(part), new XmlReaderSettings { CloseInput = true });
            return XDocument.Load(reader).Descendants().First(element => (string?)element.Attribute(key) == value);
        }

        var id = Element("/workbook.xml", "name", sheetName).Attributes().First(attribute => attribute.Name.LocalName == "id").Value;
        using var sheet = XmlReader.Create(Part((string?)Element("/workbook.xml.rels", "Id", id).Attribute("Target") is { } target ? target.TrimStart('/') : "?"), new XmlReaderSettings { CloseInput = true });
        var cells = new HashSet<(long, int)>();
        var (row, column, type) = (-1L, -1, (string?)null);
        while (sheet.Read())
        {
            if (sheet.NodeType == XmlNodeType.Text && type == "e" && sheet.Value == "#N/A") cells.Remove((row, column));
            if (sheet.NodeType != XmlNodeType.Element) continue;
            switch (sheet.LocalName)
            {
                case "row":
                    (row, column) = (long.TryParse(sheet.GetAttribute("r"), out var number) ? number - 1 : row + 1, -1);
                    break;
                case "c":
                    column = sheet.GetAttribute("r") is { } place ? place.TakeWhile(char.IsLetter).Aggregate(0, (sum, letter) => sum * 26 + letter - 'A' + 1) - 1 : column + 1;
                    if ((type = sheet.GetAttribute("t")) == "e") cells.Add((row, column));
                    break;
                case "f" when type is not ("e" or "str"):
                    if (!HasResult(sheet)) cells.Add((row, column));
                    break;
            }
        }

        return cells;
    }

    /// <summary>By the records of error values and of formulas that gave one. They do not say which sheet they are in, so they count for all.</summary>
    public static HashSet<(long Row, int Column)> InBinaryWorkbook(Stream file)
    {
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        var cells = new HashSet<(long, int)>();
        for (var i = 0; i + 18 <= bytes.Length; i++)
        {
            var code = bytes.AsSpan(i, 18) switch
            {
                [0x05, 0x02, 0x08, 0x00, _, _, _, 0, _, _, var value, 0x01, ..] => value,
                [0x06, 0x00, _, _, _, _, _, 0, _, _, 0x02, 0x00, var value, _, _, _, 0xFF, 0xFF] => value,
                _ => -1,
            };
            if (code is 0x00 or 0x07 or 0x0F or 0x17 or 0x1D or 0x24) cells.Add((BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(i + 4)), bytes[i + 6]));
        }

        return cells;
    }

    private static bool HasResult(XmlReader formula)
    {
        formula.Skip();
        return formula is { LocalName: "v", IsEmptyElement: false } && formula.Read() && formula.NodeType == XmlNodeType.Text;
    }
}
