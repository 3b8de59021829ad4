using LapsePipeline.Tests.Actuarial;

namespace LapsePipeline.Tests.Outputs;

/// <summary>
/// The top of the report, for a book in which product b lapses at half of the table.
/// </summary>
public class FirstScreenTests
{
    [Theory]
    [InlineData(TableBook.Table, "It was too high, by more than chance explains.")]
    [InlineData(
        "policy_year,product=a,product=b\n1,0.1,0.05\n2,0.4,0.2\n3,0.25,0.125\n4,0.15,0.075\n",
        "That is in line."
    )]
    public void It_answers_a_managers_questions_in_order(string table, string verdict)
    {
        using var workspace = new Workspace(
            """
            { "Study": { "DurationRule": "AnniversaryEndsMonth", "ReferenceTable": "table.csv",
                         "Factors": [{ "Name": "product" }] } }
            """
        );
        workspace.Write("table.csv", table);
        workspace.LoadText(TableBook.Csv(20_000, atRenewal: true, seed: 4, hasProductB: true));
        workspace.Run("2024-12-31");

        var report = workspace.WriteReport();

        string[] inOrder =
        [
            "Lapse rate, last 12 months",
            "Actual against expected",
            "The current basis expected",
            verdict,
            "Lapses, next 12 months",
            "Median lifetime",
            "lasted 13 months",
            "lapses peak in policy year 2",
            "Look first at product=a",
            "<h3>Assumptions against the current basis</h3>",
            "<h3>Persistency</h3>",
            "<h3>Actual against expected</h3>",
            "Complete policy year",
            "The study in detail",
        ];
        var places = inOrder
            .Select(text => report.IndexOf(text, StringComparison.Ordinal))
            .ToList();
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
        Assert.DoesNotContain("Study.", report[places[0]..places[8]]);
    }
}
