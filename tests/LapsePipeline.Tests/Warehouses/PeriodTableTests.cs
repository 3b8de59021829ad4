using LapsePipeline.Deriving.Rows;
using LapsePipeline.Tests.History;
using LapsePipeline.Tests.Shapes;

namespace LapsePipeline.Tests.Warehouses;

/// <summary>Entry dates and rows for each period give the tables that a file gives.</summary>
public class PeriodTableTests
{
    private const string Columns =
        "policy_id text, inception_date date, entered date?, exit_date date?, status text, "
        + "pay text, claims int, premium real?, as_at date";

    private const string Input = """
        "Input": { "Columns": { "AsAtDate": "as_at", "EntryDate": "entered", "Amount": "premium" } }
        """;

    private const string OneRowEach = """ "Input": { "Columns": { "EntryDate": "entered" } } """;

    private const string Untimed =
        """ "Factors": [{ "Name": "pay" }], "Distributions": ["weibull"] """;

    public static TheoryData<string> Engines => TestWarehouse.Engines;

    [Theory]
    [MemberData(nameof(Engines))]
    public void Every_timing_is_counted_as_in_a_file(string engine)
    {
        var csv = HistoryBook.PeriodFile(HistoryBook.Awkward(seed: 11));
        const string Rule = """ "DurationRule": "AnniversaryEndsMonth", """;

        AssertSameAsFile(engine, csv, Rule + HistoryBook.TimedFactors, Input);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Without_a_timing_a_policy_has_the_values_of_its_first_period(string engine)
    {
        var csv = HistoryBook.PeriodFile(HistoryBook.Awkward(seed: 12));

        AssertSameAsFile(engine, csv, Untimed, Input);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void An_entry_date_is_counted_as_in_a_file(string engine)
    {
        var rows = HistoryBook
            .Awkward(seed: 13)
            .Select(policy => policy.Row(policy.Terms[0], HistoryBook.Last));

        AssertSameAsFile(engine, ShapeReadings.Csv(HistoryBook.Header, rows), Untimed, OneRowEach);
    }

    [Fact]
    public void A_repeated_period_and_a_timing_without_periods_are_refused()
    {
        var book = HistoryBook.Awkward(seed: 14);
        var csv = HistoryBook.PeriodFile(book) + book[0].Row(book[0].Terms[0], HistoryBook.Last);
        var source = TestWarehouse.Create(TestWarehouse.PostgreSql, Columns, csv);
        using var remote = new Workspace(HistoryBook.Settings(Untimed, $"{source}, {Input}"));

        Refusal.Of(() => remote.Run(), ExitCode.InputRefused, "1 row(s) repeat", "as_at");

        remote.Configure(HistoryBook.Settings(HistoryBook.TimedFactors, $"{source}, {OneRowEach}"));
        Refusal.Of(() => remote.Run(), ExitCode.Usage, "Timing Current", "AsAtDate");
    }

    private static void AssertSameAsFile(string engine, string csv, string study, string input)
    {
        var source = TestWarehouse.Create(engine, Columns, csv);
        using var local = new Workspace(HistoryBook.Settings(study, input));
        using var remote = new Workspace(HistoryBook.Settings(study, $"{source}, {input}"));

        local.LoadText(csv);
        local.Run();
        remote.Run();

        Assert.Equal(local.Rows<PolicyCountRow>(), remote.Rows<PolicyCountRow>());
        SameTables.Assert(local, remote);
    }
}
