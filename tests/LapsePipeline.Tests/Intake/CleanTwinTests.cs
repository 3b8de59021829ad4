using System.IO.Compression;
using System.Text;
using MiniExcelLibs;
using Parquet;
using Parquet.Schema;

namespace LapsePipeline.Tests.Intake;

/// <summary>Three policies, saved in every way that an extract arrives, must store the same book.</summary>
public class CleanTwinTests
{
    private const string Clean = Workspace.Header + "00007,2020-01-31,2021-02-28,30,Low\n00008,2020-02-29,,41,High\n00009,2021-06-05,2022-03-04,52,Élevé\n";

    private static readonly string[] Book = ["00007 2020-01-31 Lapsed 2021-02-28 30 Low", "00008 2020-02-29 InForce 41 High", "00009 2021-06-05 Lapsed 2022-03-04 52 Élevé"];

    internal static readonly Dictionary<string, Func<byte[]>> Forms = new()
    {
        ["clean"] = () => Utf8(Clean),
        ["utf-8 with a mark"] = () => Utf8("\uFEFF" + Clean),
        ["utf-16"] = () => Encoding.Unicode.GetBytes("\uFEFF" + Clean.Replace(',', '\t')),
        ["utf-16 without a mark"] = () => Encoding.Unicode.GetBytes(Clean),
        ["utf-16 big-endian"] = () => Encoding.BigEndianUnicode.GetBytes("\uFEFF" + Clean),
        ["windows-1252"] = () => Encoding.Latin1.GetBytes(Clean),
        ["gzip"] = () => Gzip(Utf8(Clean)),
        ["gzipped utf-16 tsv"] = () => Gzip(Encoding.Unicode.GetBytes("\uFEFF" + Clean.Replace(',', '\t'))),
        ["semicolons"] = () => Utf8(Clean.Replace(',', ';')),
        ["bars with spaces"] = () => Utf8(Clean.Replace(",", " | ")),
        ["sep line"] = () => Utf8("sep=^\r\n" + Clean.Replace(',', '^')),
        ["crlf"] = () => Utf8(Clean.Replace("\n", "\r\n")),
        ["cr"] = () => Utf8(Clean.Replace('\n', '\r')),
        ["no last line end"] = () => Utf8(Clean.TrimEnd()),
        ["trailing delimiters"] = () => Utf8(Clean.Replace("\n", ",,\n")),
        ["all quoted"] = () => Utf8("\"" + Clean.TrimEnd().Replace(",", "\",\"").Replace("\n", "\"\n\"") + "\"\n"),
        ["titles, blanks and totals"] = () => Utf8("Policy extract; all branches\nAs at,2022-12-31\n\n" + Clean.Replace("High\n", "High\n\n,,,,\n") + "Total,,,123,\n(3 rows affected)\n"),
        ["header repeated"] = () => Utf8(Clean.Replace("High\n", "High\n" + Workspace.Header)),
        ["usual synonyms"] = () => Utf8(Clean.Replace(Workspace.Header, "pol_num,Issue Date,TERM-DATE, Issue Age ,Risk.Score\n")),
        ["an address over two lines"] = () => Utf8(Clean.Replace("score\n", "score,address\n").Replace("Low\n", "Low,\"1 High St,\nYork\"\n").Replace("High\n", "High,5\" pipe\n").Replace("vé\n", "vé,\n")),
        ["ids kept as text"] = () => Utf8(Clean.Replace("00007", "=\"00007\"")),
        ["decimal commas"] = () => Utf8(Clean.Replace(',', ';').Replace(";30;", ";30,0;").Replace(";41;", ";41,00;")),
        ["xlsx"] = Workbook,
        ["xls"] = () => File.ReadAllBytes(Repository.File("tests/LapsePipeline.Tests/Fixtures/policies.xls")),
        ["parquet"] = () => ParquetFile().GetAwaiter().GetResult(),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_equals_its_clean_twin(string form)
    {
        using var workspace = new Workspace();
        Assert.Equal(0, workspace.Load(workspace.Write("extract", Forms[form]())).Rejected);
        Assert.Equal(Book, workspace.Book());
    }

    [Theory]
    [InlineData("yyyy-MM-ddTHH:mm:ss.fffZ")]
    [InlineData("yyyy-MM-dd 23:59:59+02:00")]
    [InlineData("yyyy/M/d")]
    [InlineData("dd/MM/yyyy")]
    [InlineData("M/d/yyyy h:mm:ss tt")]
    [InlineData("dd.MM.yy")]
    [InlineData("MM/dd/yy")]
    [InlineData("yyyyMMdd")]
    [InlineData("ddMMyyyy")]
    [InlineData("ddMMMyyyy")]
    [InlineData("ddMMMyyyy:HH:mm:ss")]
    [InlineData("d-MMM-yy")]
    [InlineData("dddd, MMMM d, yyyy")]
    [InlineData("d MMMM yyyy")]
    [InlineData("serial")]
    public void Each_date_format_equals_its_clean_twin(string format)
    {
        using var workspace = new Workspace();
        workspace.LoadText(WithDates(date => format == "serial" ? $"{date.ToOADate()}" : $"\"{date.ToString(format).ToUpperInvariant()}\""));
        Assert.Equal(Book, workspace.Book());
    }

    [Theory]
    [InlineData("yyyy-MM")]
    [InlineData("MM/yyyy")]
    [InlineData("MMM-yy")]
    [InlineData("yyyyMM")]
    public void A_month_alone_is_its_first_day(string format)
    {
        using var workspace = new Workspace();
        workspace.LoadText(WithDates(date => date.ToString(format)));
        Assert.Equal("00007 2020-01-01 Lapsed 2021-02-01 30 Low", workspace.Book()[0]);
    }

    [Theory]
    [InlineData("9999-12-31")]
    [InlineData("12/31/9999")]
    [InlineData("1900-01-01")]
    [InlineData("01/01/1900")]
    [InlineData("00/01/1900")]
    [InlineData("0000-00-00")]
    [InlineData("99991231")]
    [InlineData("0")]
    [InlineData("NA")]
    [InlineData("null")]
    [InlineData("#N/A")]
    [InlineData("\\N")]
    public void A_placeholder_means_no_exit(string placeholder)
    {
        using var workspace = new Workspace();
        workspace.LoadText(Clean.Replace("2020-02-29,,", $"2020-02-29,{placeholder},"));
        Assert.Equal(Book, workspace.Book());
    }

    [Theory]
    [InlineData(';', "1.234,50", "1.234", 1234)]
    [InlineData(';', "1 234,5", "1,234", 1.234)]
    [InlineData(';', "1'234.50", "1,234", 1234)]
    [InlineData(',', "\"$1,234.50\"", "1.234", 1.234)]
    [InlineData(',', "1234.5", "\"1,234,567\"", 1234567)]
    public void A_doubtful_number_is_read_as_the_rest_of_its_column_shows(char delimiter, string plain, string doubtful, double expected)
    {
        using var workspace = new Workspace("""{ "Input": { "Columns": { "Amount": "sum assured" } } }""");
        workspace.LoadText($"id|issue_date|lapse_date|Sum_Assured\nA|2020-01-01||{doubtful}\nB|2020-01-01||{plain}\n".Replace('|', delimiter));
        Assert.Equal([$"A 2020-01-01 InForce ${expected}", "B 2020-01-01 InForce $1234.5"], workspace.Book());
    }

    [Fact]
    public void What_the_file_cannot_settle_is_refused_until_the_setting_says()
    {
        const string Ambiguous = "id;issue_date;lapse_date;score\nA;01/02/2020;03/04/2021;1.234\n";
        using var workspace = new Workspace();
        Refusal.Of(() => workspace.LoadText(Ambiguous), ExitCode.InputRefused, "extract.csv line 2", "Input.DateFormat");
        workspace.Configure("""{ "Input": { "DateFormat": "MM/dd/yyyy" } }""");
        Refusal.Of(() => workspace.LoadText(Ambiguous), ExitCode.InputRefused, "extract.csv line 2", "Input.DecimalSeparator");
        workspace.Configure("""{ "Input": { "DateFormat": "MM/dd/yyyy", "DecimalSeparator": "," } }""");
        workspace.LoadText(Ambiguous);
        Assert.Equal(["A 2020-01-02 Lapsed 2021-03-04 1234"], workspace.Book());
    }

    [Fact]
    public void The_order_of_day_and_month_is_decided_once_by_the_whole_file()
    {
        var early = Workspace.Header + string.Concat(Enumerable.Range(0, 5000).Select(i => $"P{i},01/02/2020,,30,Low\n"));
        using var workspace = new Workspace();
        workspace.LoadText(early + "Q,03/04/2020,12/25/2021,30,Low\n");
        Assert.Equal("P0 2020-01-02 InForce 30 Low", workspace.Book()[0]);
        Refusal.Of(() => workspace.LoadText(early + "Q,25/04/2020,12/25/2021,30,Low\n"), ExitCode.InputRefused, "mixed orders", "Input.DateFormat");
    }

    [Fact]
    public void Two_digit_years_that_come_first_are_not_read_as_days()
    {
        using var workspace = new Workspace();
        workspace.LoadText(Workspace.Header + string.Concat(Enumerable.Range(1, 28).Select(day => $"P{day:00},14/03/{day:00},15/01/{29 - day:00},30,Low\n")));
        Assert.Equal("P01 2014-03-01 Lapsed 2015-01-28 30 Low", workspace.Book()[0]);
    }

    [Fact]
    public void A_workbook_with_two_likely_sheets_needs_one_named()
    {
        using var workspace = new Workspace();
        object Sheet(string id) => new[] { new { policy_id = id, inception_date = new DateTime(2020, 1, 1), lapse_date = "" } };
        MiniExcel.SaveAs(workspace["two.xlsx"], new Dictionary<string, object> { ["North"] = Sheet("N"), ["South"] = Sheet("S") });
        Refusal.Of(() => workspace.Load(workspace["two.xlsx"]), ExitCode.InputRefused, "'North' and 'South'", "Input.Sheet");
        workspace.Configure("""{ "Input": { "Sheet": "south" } }""");
        workspace.Load(workspace["two.xlsx"]);
        Assert.Equal(["S 2020-01-01 InForce"], workspace.Book());
    }

    [Theory]
    [InlineData("clean")]
    [InlineData("all quoted")]
    [InlineData("utf-16")]
    [InlineData("gzip")]
    [InlineData("xlsx")]
    [InlineData("xls")]
    [InlineData("parquet")]
    public void A_mutated_file_gives_a_result_or_a_clear_refusal(string form)
    {
        var (random, original) = (new Random(44), Forms[form]());
        using var workspace = new Workspace();
        var (pipeline, refusals) = (workspace.Pipeline, 0);
        for (var trial = 0; trial < 150; trial++)
        {
            var bytes = original.ToList();
            for (var edit = random.Next(3); edit >= 0 && bytes.Count > 0; edit--)
            {
                var at = random.Next(bytes.Count);
                switch (random.Next(5))
                {
                    case 0: bytes.RemoveRange(at, random.Next(1, bytes.Count - at + 1)); break;
                    case 1: bytes.Insert(at, "\",;\n\r\0"u8[random.Next(6)]); break;
                    default: bytes[at] = (byte)random.Next(256); break;
                }
            }

            var error = Record.Exception(() => pipeline.Load(workspace.Write("mutant", [.. bytes]), new(IsDryRun: true), default));
            if (error is null) continue;
            Assert.True(error is LapseException { Code: ExitCode.InputRefused } && error.Message.Contains("mutant", StringComparison.Ordinal), $"Trial {trial}: {error}");
            refusals++;
        }

        Assert.InRange(refusals, 20, 150);
    }

    internal static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal)) zip.Write(bytes);
        return packed.ToArray();
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string WithDates(Func<DateTime, string> write) => System.Text.RegularExpressions.Regex.Replace(Clean, @"\d{4}-\d\d-\d\d", match => write(DateTime.Parse(match.Value)));

    private static byte[] Workbook()
    {
        var stream = new MemoryStream();
        stream.SaveAs(new Dictionary<string, object>
        {
            ["Notes"] = new[] { new { Note = "The policies are on the next sheet" } },
            ["Data"] = Clean.Split('\n')[1..^1].Select(line => line.Split(','))
                .Select(row => new { PolicyId = row[0], IssueDate = DateTime.Parse(row[1]), LapseDate = row[2] == "" ? (DateTime?)null : DateTime.Parse(row[2]), Age = int.Parse(row[3]), Score = row[4] }),
        });
        return stream.ToArray();
    }

    private static async Task<byte[]> ParquetFile()
    {
        DataField[] fields =
        [
            new DataField<string>("policy_id"), new DateTimeDataField("inception_date", DateTimeFormat.Date), new DataField<DateTime?>("lapse_date"), new DataField<float>("age"), new DataField<string>("score"),
        ];
        var stream = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream))
            foreach (var rows in Clean.Split('\n')[1..^1].Select(line => line.Split(',')).Chunk(2))
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync(fields[0], rows.Select(row => row[0]).ToArray());
                await group.WriteAsync<DateTime>(fields[1], rows.Select(row => DateTime.Parse(row[1])).ToArray());
                await group.WriteAsync<DateTime>(fields[2], rows.Select(row => row[2] == "" ? (DateTime?)null : DateTime.Parse(row[2])).ToArray());
                await group.WriteAsync<float>(fields[3], rows.Select(row => float.Parse(row[3])).ToArray());
                await group.WriteAsync(fields[4], rows.Select(row => row[4]).ToArray());
            }

        return stream.ToArray();
    }
}
