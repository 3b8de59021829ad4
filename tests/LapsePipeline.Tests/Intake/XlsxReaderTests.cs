using System.IO.Compression;

namespace LapsePipeline.Tests.Intake;

/// <summary>Workbooks written by hand, in the spellings that the standard allows.</summary>
public sealed class XlsxReaderTests : IDisposable
{
    private const string Transitional = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Strict = "http://purl.oclc.org/ooxml/spreadsheetml/main";

    private const string SharedText = """
        <si/>
        <si><r><t>Paid</t></r><r><t xml:space="preserve"> </t></r><r><t>up</t></r></si>
        <si><t>解約</t><rPh sb="0" eb="2"><t>カイヤク</t></rPh></si>
        """;

    private readonly Workspace _workspace = new();

    // The workbook to be written. Its style 1 has the built-in date format, and 2 has this one.
    private string _format = "General";
    private string _namespace = Transitional;
    private string _properties = "";

    [Theory]
    [InlineData("1", "2024-01-02")]
    [InlineData("true", "2024-01-02")]
    [InlineData(" True ", "2024-01-02")]
    [InlineData("on", "2024-01-02")]
    [InlineData("0", "2020-01-01")]
    [InlineData("false", "2020-01-01")]
    public void The_1904_flag_is_read_however_it_is_spelt(string flag, string expected)
    {
        _properties = $"<workbookPr date1904='{flag}'/>";
        Assert.Equal(expected, Read("<c s='1'><v>43831</v></c>"));
    }

    [Fact]
    public void Unformatted_serials_count_from_1904_too_and_zero_is_still_no_exit()
    {
        _properties = "<workbookPr date1904='1'/>";
        var header = Text("policy_id") + Text("inception_date") + Text("lapse_date");
        var policy = Text("P1") + "<c><v>42369</v></c><c s='1'><v>0</v></c>";

        _workspace.Load(Write($"<row>{header}</row><row>{policy}</row>"));
        Assert.StartsWith("P1 2020-01-01 InForce", Assert.Single(_workspace.Book()));
    }

    [Theory]
    [InlineData("2020-01-30", "2020-01-30")]
    [InlineData("2020-01-30T23:30:00", "2020-01-30")]
    [InlineData("2020-01-30T22:00:00.000Z", "2020-01-31")]
    [InlineData("2020-01-31T01:00:00+09:00", "2020-01-30")]
    [InlineData("9999-12-31T23:59:59-05:00", "9999-12-31")]
    [InlineData("2020-02-30", "2020-02-30")]
    public void A_strict_workbook_has_iso_dates(string written, string expected)
    {
        _namespace = Strict;
        Assert.Equal(expected, Read($"<c t='d' s='1'><v>{written}</v></c>", "Africa/Johannesburg"));
    }

    [Theory]
    [InlineData("43830.999999999993", "2020-01-01")]
    [InlineData("43831.99", "2020-01-01")]
    [InlineData("1", "1900-01-01")]
    [InlineData("2", "1900-01-01")]
    [InlineData("59", "1900-02-28")]
    [InlineData("61", "1900-03-01")]
    [InlineData("-53688", "1753-01-01")]
    [InlineData("2958465", "9999-12-31")]
    [InlineData("20200131", "20200131")]
    public void A_serial_is_the_day_that_a_spreadsheet_shows(string serial, string expected) =>
        Assert.Equal(expected, Read($"<c s='1'><v>{serial}</v></c>"));

    [Theory]
    [InlineData(@"yyyy\-mm\-dd", "2020-01-01")]
    [InlineData("[$-F800]dddd, mmmm dd, yyyy;@", "2020-01-01")]
    [InlineData("DD.MM.YYYY HH:MM:SS.000", "2020-01-01")]
    [InlineData("General", "43831")]
    [InlineData("General\" days\"", "43831")]
    [InlineData("[Red]General", "43831")]
    [InlineData("0.00 DM", "43831")]
    [InlineData("0000000", "0043831")]
    public void A_format_says_whether_a_number_is_a_date(string format, string expected)
    {
        _format = format;
        Assert.Equal(expected, Read("<c s='2'><v>43831</v></c>"));
    }

    [Theory]
    [InlineData("<c t='s'><v>0</v></c>", "")]
    [InlineData("<c t='s'><v>1</v></c>", "Paid up")]
    [InlineData("<c t='s'><v>2</v></c>", "解約")]
    [InlineData("<c t='s'><v>3</v></c>", "#ERROR")]
    [InlineData("<c t='str'><v>A_x0026_B_x000D_</v></c>", "A&B")]
    [InlineData("<c t='b'><v>true</v></c>", "TRUE")]
    [InlineData("<c t='b'><v>0</v></c>", "FALSE")]
    [InlineData("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>", "#ERROR")]
    [InlineData("<c t='e'><f>NA()</f><v>#N/A</v></c>", "")]
    [InlineData("<c><f>1+1</f><v/></c>", "#UNCALCULATED")]
    [InlineData("<c>\n <f>1+1</f>\n <v>2</v>\n</c>", "2")]
    [InlineData("<c t='str'><f>\"\"</f><v></v></c>", "")]
    [InlineData("<c s='1'/><c r='C2'><v>1</v></c><c><v>2</v></c><c r='XFD2' s='1'/>", "||1|2")]
    public void Each_kind_of_cell_is_read(string cell, string expected) =>
        Assert.Equal(expected, Read(cell));

    [Fact]
    public void A_rejected_row_has_the_number_that_the_spreadsheet_shows()
    {
        _workspace.Configure("""{ "Input": { "MaxRejectedShare": 0.9 } }""");
        var header = Text("policy_id") + Text("inception_date") + Text("lapse_date");
        var good = Text("P1") + Text("2020-01-01");
        var bad = Text("P2") + Text("2020-02-30");

        var rows = $"<row r='3'>{header}</row><row/><row>{good}</row><row r='9'>{bad}</row>";
        _workspace.Load(Write(rows));
        Assert.Equal(9, Assert.Single(_workspace.Rejects()).Line);
    }

    public void Dispose() => _workspace.Dispose();

    private static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    private string Read(string cells, string zone = "UTC")
    {
        var path = Write($"<row>{Text("value")}</row><row>{cells}</row>");
        return Assert.Single(TableCells.Read(path, zone));
    }

    private string Write(string rows)
    {
        var sheets = "<sheets><sheet name='Data' xmlns:r='urn:r' r:id='one'/></sheets>";
        var link = "<Relationship Id='one' Target='../xl/worksheets/Data%20Sheet.xml'/>";
        var styles =
            $"<numFmts><numFmt numFmtId='164' formatCode='{_format}'/></numFmts>"
            + "<cellXfs><xf/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs>";

        var path = _workspace["book.xlsx"];
        using var package = ZipFile.Open(path, ZipArchiveMode.Create);
        Add("xl/workbook.xml", "workbook", _properties + sheets);
        Add("xl/_rels/workbook.xml.rels", "Relationships", link);
        Add("xl/styles.xml", "styleSheet", styles);
        Add("xl/sharedStrings.xml", "sst", SharedText);
        Add("xl/worksheets/data sheet.xml", "worksheet", $"<sheetData>{rows}</sheetData>");
        return path;

        void Add(string part, string root, string content)
        {
            using var writer = new StreamWriter(package.CreateEntry(part).Open());
            writer.Write($"<{root} xmlns='{_namespace}'>{content}</{root}>");
        }
    }
}
