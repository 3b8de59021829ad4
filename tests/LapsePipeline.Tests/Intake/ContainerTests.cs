using System.IO.Compression;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Tests.Intake;

/// <summary>
/// Folders, archives and workbooks that hold the same 400 generated policies as a CSV twin.
/// </summary>
public sealed class ContainerTests : IDisposable
{
    private const string WithStatus = "twin.csv";
    private const string WithoutStatus = "twin-without-status.csv";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("by-status", WithStatus)]
    [InlineData("parts", WithStatus)]
    [InlineData("zoned-default-settings.parquet", WithStatus)]
    [InlineData("id-prefix.xlsx", WithStatus)]
    [InlineData("row-per-cell.xlsx", WithStatus)]
    [InlineData("pandas-merged.xlsx", WithoutStatus)]
    public void It_loads_as_its_twin(string name, string twin)
    {
        Assert.Empty(_workspace.Load(Case(name)).Warnings);
        Assert.Equal(BookOf(twin), _workspace.Book());
    }

    [Theory]
    [InlineData("xlsxwriter-formula-exit.xlsx", "never calculated")]
    [InlineData("xlsxwriter-formula-age.xlsx", "never calculated")]
    [InlineData("xlwt-formula-exit.xls", "never calculated")]
    [InlineData("errors-protected.xls", "is protected")]
    [Trait("Category", "Slow")]
    public void A_workbook_that_hides_its_values_is_refused(string name, string cause)
    {
        Refusal.Of(() => _workspace.Load(Case(name)), ExitCode.InputRefused, cause);
        _workspace.Lapse("init", Case(name), "--force").Failed(ExitCode.InputRefused, cause);
    }

    [Fact]
    public void Days_from_1970_are_refused_until_that_is_said()
    {
        Refusal.Of(
            () => _workspace.Load(Case("uint16-days.parquet")),
            ExitCode.InputRefused,
            "DayNumbersFrom"
        );

        _workspace.Configure("""{ "Input": { "DayNumbersFrom": 1970 } }""");
        _workspace.Load(Case("uint16-days.parquet"));

        Assert.Equal(BookOf(WithStatus), _workspace.Book());
    }

    [Fact]
    public void Parts_that_are_named_one_by_one_keep_the_column_in_their_path()
    {
        foreach (
            var part in Directory.GetFiles(Case("by-status"), "*", SearchOption.AllDirectories)
        )
            _workspace.Load(part);

        Assert.Equal(BookOf(WithStatus), _workspace.Book());
    }

    [Fact]
    public void Merged_cells_give_every_row_their_value()
    {
        _workspace.Configure("""{ "Study": { "Factors": [{ "Name": "product" }] } }""");

        _workspace.Load(Case("pandas-merged.xlsx"));

        var products = _workspace.Book().CountBy(policy => policy.Contains(" term"));
        Assert.Equal([200, 200], products.Select(product => product.Value));
        Assert.DoesNotContain(_workspace.Book(), policy =>
            policy.Contains("  ") || policy.EndsWith(' ')
        );
    }

    [Fact]
    public void A_folder_of_text_parts_is_one_extract_whatever_the_order_of_their_columns()
    {
        var lines = File.ReadAllLines(Case(WithStatus));
        var reversed = lines[151..]
            .Prepend(lines[0])
            .Select(line => string.Join(';', Enumerable.Reverse(line.Split(','))));
        _workspace.Write("book/a.csv", string.Join('\n', lines[..151]) + "\n\n");
        _workspace.Write("book/b.csv", lines[0]);
        _workspace.Write("book/c.csv", string.Join('\n', reversed));
        _workspace.Write("book/.c.csv.crc", "x");

        _workspace.Load(_workspace["book"]);

        Assert.Equal(BookOf(WithStatus), _workspace.Book());
        Assert.Equal(LoadStatus.AlreadyLoaded, _workspace.Load(_workspace["book"]).Status);

        _workspace.Write("book/d.csv", "policy_id,inception_date\nX,2020-01-01\n");
        Refusal.Of(
            () => _workspace.Load(_workspace["book"]),
            ExitCode.InputRefused,
            "d.csv has other columns"
        );
    }

    [Theory]
    [InlineData(WithStatus)]
    [InlineData("id-prefix.xlsx")]
    [InlineData("zoned-default-settings.parquet")]
    public void A_zip_that_holds_one_table_is_read(string table)
    {
        var path = _workspace["book.zip"];
        using (var zip = ZipFile.Open(path, ZipArchiveMode.Create))
        {
            zip.CreateEntryFromFile(Case(table), $"export/{table}");
            zip.CreateEntryFromFile(Case(WithoutStatus), "README.txt");
            zip.CreateEntryFromFile(Case(WithoutStatus), "__MACOSX/export/._book");
        }

        _workspace.Load(path);
        Assert.Equal(BookOf(WithStatus), _workspace.Book());

        using (var zip = ZipFile.Open(path, ZipArchiveMode.Update))
            zip.CreateEntryFromFile(Case(WithoutStatus), "other.csv");
        Refusal.Of(() => _workspace.Load(path), ExitCode.InputRefused, "2 files");
    }

    [Theory]
    [InlineData("a, age=b")]
    [InlineData("\"a\", age=\"b\"")]
    [InlineData("Cape Town, CBD")]
    [InlineData("\"A\"")]
    public void A_level_that_looks_like_a_label_is_read_back(string level)
    {
        var levels = GroupLabel.Parse(GroupLabel.Of([("product", level), ("age", "18-34")]));

        Assert.Equal(
            new Dictionary<string, string> { ["product"] = level, ["age"] = "18-34" },
            levels
        );
    }

    [Fact]
    public void A_sheet_with_too_many_columns_is_refused()
    {
        string[] headings =
        [
            "policy_id",
            "inception_date",
            "lapse_date",
            .. Enumerable.Range(0, 2_000).Select(column => $"c{column}"),
        ];
        var cells = string.Concat(
            headings.Select(heading => $"<c t='inlineStr'><is><t>{heading}</t></is></c>")
        );
        var path = _workspace.Write("wide.xlsx", File.ReadAllBytes(Case("id-prefix.xlsx")));
        using (var zip = ZipFile.Open(path, ZipArchiveMode.Update))
        {
            zip.GetEntry("xl/worksheets/sheet1.xml").Delete();
            using var sheet = new StreamWriter(zip.CreateEntry("xl/worksheets/sheet1.xml").Open());
            sheet.Write($"<worksheet><sheetData><row>{cells}</row></sheetData></worksheet>");
        }

        Refusal.Of(() => _workspace.Load(path), ExitCode.InputRefused, "2,000 columns");
    }

    private static string Case(string name) =>
        Repository.File($"tests/LapsePipeline.Tests/Fixtures/containers/{name}");

    private static List<string> BookOf(string twin)
    {
        using var workspace = new Workspace();
        workspace.Load(Case(twin));
        return workspace.Book();
    }
}
