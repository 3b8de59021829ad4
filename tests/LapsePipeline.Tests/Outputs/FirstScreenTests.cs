using LapsePipeline.Tests.Actuarial;

namespace LapsePipeline.Tests.Outputs;

/// <summary>
/// The top of the report, for a book in which product b lapses at half of the table.
/// </summary>
public class FirstScreenTests
{
    [Theory]
    [InlineData(TableBook.Table, "Review the basis: lapses are 1", "below it for product=b")]
    [InlineData(
        "policy_year,product=a,product=b\n1,0.1,0.05\n2,0.4,0.2\n3,0.25,0.125\n4,0.15,0.075\n",
        "The basis holds by count: no policy year or group",
        "Lapses peak in policy year 2"
    )]
    public void It_says_whether_the_basis_holds_and_where_to_look(
        string table,
        string verdict,
        string detail
    )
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
            "13th-month persistency",
            verdict,
            detail,
            "Look first at product=a",
            "<h3>Persistency</h3>",
            "<h3>Assumptions against the current basis</h3>",
            "<h3>Actual against expected</h3>",
            "Complete policy year",
            "The study in detail",
        ];
        var places = inOrder
            .Select(text => report.IndexOf(text, StringComparison.Ordinal))
            .ToList();
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
    }
}
