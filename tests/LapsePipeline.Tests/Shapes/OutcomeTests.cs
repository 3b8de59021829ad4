using LapsePipeline.Deriving.Rows;
using static LapsePipeline.Tests.Shapes.ShapeReadings;

namespace LapsePipeline.Tests.Shapes;

/// <summary>Policies that were last seen on a day, reinstated, or never taken up.</summary>
public class OutcomeTests
{
    private const string LastSeen = """ "Columns": { "LastSeenDate": "seen" } """;

    [Fact]
    public void A_policy_is_at_risk_only_until_it_was_last_seen()
    {
        using var workspace = With(
            """ "Columns": { "LastSeenDate": "end", "LapseDate": "end", "Count": "count" } """
        );
        workspace.LoadText(
            """
            policy_id,start_date,end,status,count
            A,2020-01-01,2020-07-01,Active,30
            B,2020-01-01,2020-10-15,Lapsed,10
            C,2020-01-01,,Active,60
            """
        );

        workspace.Run("2020-12-31");

        var months = workspace.Rows<MonthlyCountRow>();
        long[] atRisk = [100, 100, 100, 100, 100, 100, 70, 70, 70, 70, 60, 60];
        Assert.Equal(atRisk, months.Select(month => month.AtRisk));
        Assert.Equal(0, months.Sum(month => month.OtherExits));
        Near.Absolute(6.0 / 7, workspace.Rows<LifeRow>()[^1].Survival.Value, 1e-12);
    }

    [Fact]
    public void A_file_that_knows_no_deaths_does_not_undo_one_by_having_seen_the_policy_earlier()
    {
        const string Header = "policy_id,start_date,lapse_date,seen";
        using var workspace = With(LastSeen);
        workspace.LoadText($"{Header},death_date\nA,2020-01-01,,2020-12-31,2021-03-01\n");

        workspace.LoadText($"{Header}\nA,2020-01-01,,2020-12-31\n");

        Assert.Equal(["A 2020-01-01 OtherExit 2021-03-01"], workspace.Book());
    }

    [Theory]
    [InlineData("", "2020-06-01,2020-07-01", "InForce", null)]
    [InlineData("", "2020-06-01,2020-06-01", "InForce", null)]
    [InlineData("", "2020-06-01,2020-03-01", "Lapsed 2020-06-01", null)]
    [InlineData("", "2020-06-01,9999-12-31", "Lapsed 2020-06-01", null)]
    [InlineData("", ",not applicable here", "InForce", null)]
    [InlineData(",death_date", "2020-06-01,2020-07-01,2021-01-01", "OtherExit 2021-01-01", null)]
    [InlineData(",status", "2020-06-01,2020-07-01,Death", "OtherExit 2020-06-01", null)]
    [InlineData(",status", "2020-06-01,2020-07-01,Lapsed", "InForce", "column_assumed")]
    public void A_reinstatement_undoes_a_lapse_on_or_before_it(
        string moreColumns,
        string values,
        string expected,
        string warning
    )
    {
        using var workspace = With("");

        var load = workspace.LoadText(Reinstated(moreColumns, values));

        Assert.Equal([$"A 2020-01-01 {expected}"], workspace.Book());
        Assert.Equal(warning, load.Warnings.SingleOrDefault()?.Code);
    }

    [Theory]
    [InlineData(""" "Ignore": ["reinstatement_date"] """)]
    [InlineData(""" "Columns": { "ReinstatementDate": "" } """)]
    public void Reinstatements_can_be_ignored(string input)
    {
        using var workspace = With(input);

        var load = workspace.LoadText(Reinstated("", "2020-06-01,2020-07-01"));

        Assert.Equal(["A 2020-01-01 Lapsed 2020-06-01"], workspace.Book());
        Assert.Empty(load.Warnings);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Policies_never_taken_up_are_counted_and_are_in_no_table()
    {
        const string NeverTakenUp = """
            X1,2020-01-15,2020-01-15,Not taken up,30,a,1
            X2,,,NTU,30,a,1
            X3,2025-12-20,,NTU,30,a,1
            """;
        var csv = RandomBook.Csv(RandomBook.Policies(new Random(132), 300));
        using var without = With("");
        using var with = With("");
        without.LoadText(csv);
        with.LoadText(csv + NeverTakenUp);

        Assert.Equal(without.Run().Run.CutOff, with.Run().Run.CutOff);

        Assert.Equal(3, with.Counted("never_started"));
        Assert.Equal(without.Rows<GroupedCountRow>(), with.Rows<GroupedCountRow>());
        Assert.Equal(without.Rows<ExperienceRow>(), with.Rows<ExperienceRow>());
    }

    private static string Reinstated(string moreColumns, string values) =>
        $"policy_id,start_date,lapse_date,reinstatement_date{moreColumns}\nA,2020-01-01,{values}\n";
}
