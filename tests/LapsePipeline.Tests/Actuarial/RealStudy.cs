namespace LapsePipeline.Tests.Actuarial;

/// <summary>
/// The real books beside the checkout, each up to the day to which it is complete.
/// </summary>
internal static class RealStudy
{
    private const string SavingsInput = """
        "Input": {
          "Columns": { "LapseDate": "termination.date", "Status": "lapse.reason" },
          "Statuses": { "InForce": ["In force"], "Lapsed": ["Surrender"], "OtherExit": ["Claim"] }
        },
        """;

    /// <param name="moreStudy">Entries for the Study section, each followed by a comma.</param>
    public static string Settings(string book, string moreStudy)
    {
        var (input, study) = book switch
        {
            "eu_savings" => (
                SavingsInput,
                """ "CutOff": "2006-12-31", "Factors": [{ "Name": "gender" }] """
            ),
            "us_whole_life" => (
                "",
                """
                "CutOff": "2009-12-31",
                "Factors": [{ "Name": "age_group" }, { "Name": "smoker" }]
                """
            ),
            _ => (
                "",
                """
                "CutOff": "2018-10-31", "ObservationStart": "2015-11-01",
                "Factors": [{ "Name": "channel" }, { "Name": "payment" }]
                """
            ),
        };
        return $$"""{ {{input}} "Study": { {{moreStudy}} {{study}} } }""";
    }

    public static Workspace Run(string book, string moreStudy)
    {
        var path = Repository.Shared($"data/{book}.csv");
        var workspace = new Workspace(Settings(book, moreStudy));
        workspace.Load(path);
        workspace.Run();
        return workspace;
    }
}
