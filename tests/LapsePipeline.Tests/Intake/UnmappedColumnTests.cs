using MiniExcelLibs;

namespace LapsePipeline.Tests.Intake;

/// <summary>
/// Columns that nobody mapped, and that would change the numbers if they were ignored or guessed in
/// silence.
/// </summary>
public class UnmappedColumnTests
{
    private const string Lenient = """{ "Input": { "MaxRejectedShare": 1 } }""";

    [Theory]
    [InlineData("lapse_date,surrender_date", ",2021-01-01", "Lapsed 2021-01-01", "column_assumed")]
    [InlineData(
        "lapse_date,surrender_date",
        "2022-01-01,2021-01-01",
        "Lapsed 2021-01-01",
        "column_assumed"
    )]
    [InlineData("lapse_date,termination_date", "2021-01-01,2021-02-01", "Lapsed 2021-01-01", null)]
    [InlineData(
        "lapse_date,termination_date,status",
        ",2021-02-01,Death",
        "OtherExit 2021-02-01",
        null
    )]
    [InlineData(
        "lapse_date,death_date,maturity_date,status",
        ",,2021-02-01,Matured",
        "OtherExit 2021-02-01",
        null
    )]
    [InlineData("lapse_date,maturity_date", ",2031-02-01", "InForce", null)]
    [InlineData("lapse_date,maturity_date", ",2021-02-01", "InForce", "column_ignored")]
    [InlineData(
        "termination_date,Reason for Termination",
        "2021-01-01,Death",
        "OtherExit 2021-01-01",
        null
    )]
    [InlineData("termination_date,cancellation_reason", ",", "InForce", null)]
    [InlineData(
        "termination_date,status,termination_reason",
        "2021-01-01,Cancelled,Death",
        "OtherExit 2021-01-01",
        null
    )]
    [InlineData(
        "termination_date,status,termination_reason",
        "2021-01-01,Terminated,Surrender",
        "Lapsed 2021-01-01",
        null
    )]
    [InlineData("lapse_date,agent_status", "2021-01-01,Active", "Lapsed 2021-01-01", null)]
    [InlineData("lapse_date,billing_status", "2021-01-01,Active", "InForce", "column_assumed")]
    [InlineData("lapse_date,num_policies", ",3", "InForce", null)]
    [InlineData("lapse_date,count", ",3", "InForce x3", "column_assumed")]
    [InlineData("lapse_date,age,age_at_entry", ",60,25", "InForce 25", null)]
    [InlineData("lapse_date", "4712-12-31", "InForce", null)]
    [InlineData("lapse_date", "  /  /    ", "InForce", null)]
    public void A_row_is_read_with_all_that_its_columns_say(
        string columns,
        string values,
        string expected,
        string warning
    )
    {
        using var workspace = new Workspace();
        var load = workspace.LoadText(OnePolicy(columns, values));
        Assert.Equal([$"A 2020-01-01 {expected}"], workspace.Book());
        Assert.Equal(warning, load.Warnings.SingleOrDefault()?.Code);
    }

    [Theory]
    [InlineData("lapse_date,termination_date", ",2021-01-01", "Input.Columns.OtherExitDate")]
    [InlineData("lapse_date,maturity_date,status", ",2040-01-01,Death", "there is no exit date")]
    public void An_exit_that_cannot_be_placed_is_refused(
        string columns,
        string values,
        string cause
    )
    {
        using var workspace = new Workspace();
        Refusal.Of(
            () => workspace.LoadText(OnePolicy(columns, values)),
            ExitCode.InputRefused,
            "line 2",
            cause
        );
    }

    [Fact]
    public void A_later_file_that_cannot_express_deaths_or_counts_leaves_them_alone()
    {
        using var workspace = new Workspace();
        workspace.LoadText(
            "id,issue_date,exit_date,status,count\n"
                + "A,2020-01-01,2021-01-01,Death,1\n"
                + "B,2020-01-01,2021-01-01,Death,1\n"
                + "C,2020-01-01,,Active,4\n"
        );
        workspace.LoadText(
            "id,issue_date,exit_date\n"
                + "A,2020-01-01,2021-01-01\n"
                + "B,2020-01-01,\n"
                + "C,2020-01-01,2022-01-01\n"
        );
        Assert.Equal(
            [
                "A 2020-01-01 OtherExit 2021-01-01",
                "B 2020-01-01 OtherExit 2021-01-01",
                "C 2020-01-01 Lapsed 2022-01-01 x4",
            ],
            workspace.Book()
        );
    }

    [Theory]
    [InlineData(10, "InForce")]
    [InlineData(1, "Lapsed 1999-12-31")]
    public void The_last_day_of_99_is_a_placeholder_only_where_it_fills_the_column(
        int copies,
        string expected
    )
    {
        using var workspace = new Workspace();
        var extract = "id,issue_date,lapse_date\n";
        for (var id = 0; id < 20; id++)
        {
            var lapse = id < copies ? "31-DEC-99" : "01-JUN-97";
            extract += $"{id:00},14-MAR-95,{lapse}\n";
        }

        workspace.LoadText(extract);
        Assert.Equal($"00 1995-03-14 {expected}", workspace.Book()[0]);
    }

    [Fact]
    public void Trailers_are_passed_over_and_a_bad_policy_never_passes_for_a_total()
    {
        using var workspace = new Workspace(Lenient);
        var load = workspace.LoadText(
            "product,id,issue_date,lapse_date\n"
                + "x,A,43831,\n"
                + "Total Protect,B,43831,never\n"
                + "Total Protect,C,never,\n"
                + "Product x Total,,,3\n"
                + "TRAILER,3\n"
        );
        Assert.Equal(["B", "C"], workspace.Rejects().Select(reject => reject.PolicyId));

        var skipped = load.Warnings.Single(warning => warning.Code == "totals_skipped");
        Assert.Contains("passed over 2 row", skipped.Message);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("Z,2020-01-01,30,\n", 4)]
    public void Short_rows_are_whole_only_in_a_file_that_never_writes_an_empty_last_field(
        string contrary,
        int rejected
    )
    {
        using var workspace = new Workspace(Lenient);
        var extract = "id,issue_date,age,lapse_date\n";
        for (var id = 0; id < 8; id++)
        {
            var lastField = id % 2 == 0 ? ",2021-01-01" : "";
            extract += $"P{id},2020-01-01,30{lastField}\n";
        }

        var load = workspace.LoadText(extract + contrary);
        Assert.Equal(rejected, load.Rejected);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_book_split_over_sheets_is_refused_and_a_workbook_loads_with_no_settings_file()
    {
        using var workspace = new Workspace();
        File.Delete(workspace["lapse.json"]);

        var inForce = new { policy_id = "A", issue_date = "2020-01-01" };
        var ended = new
        {
            policy_id = "B",
            issue_date = "2020-01-01",
            termination_date = "2021-01-01",
        };
        var sheets = new Dictionary<string, object>
        {
            ["In force"] = new[] { inForce },
            ["Ended"] = new[] { ended },
        };
        MiniExcel.SaveAs(workspace["split.xlsx"], sheets);
        workspace
            .Lapse("load", "split.xlsx")
            .Failed(ExitCode.InputRefused, "'In force' and 'Ended'");

        var workbook = Repository.File("tests/LapsePipeline.Tests/Fixtures/policies.xls");
        workspace.Lapse("load", workbook).Succeeded();
    }

    private static string OnePolicy(string columns, string values) =>
        $"policy_id,issue_date,{columns}\nA,2020-01-01,{values}\n";
}
