using LapsePipeline.Settings;

namespace LapsePipeline.Drivers;

/// <summary>The drivers as text to paste into the Study section.</summary>
internal static class FactorProposal
{
    // A run fits all of its factors together, and lists a row for each combination of levels.
    private const int MostRiskGroups = 2_000;

    /// <summary>Drivers that would make too many risk groups are commented out.</summary>
    public static string Of(DriverReport report)
    {
        var writer = new DraftWriter();
        writer.Open("\"Factors\": [");

        var riskGroups = 1.0;
        foreach (var (factor, driver) in report.Factors.Zip(report.Ranking))
        {
            var hadRoom = riskGroups <= MostRiskGroups;
            riskGroups *= driver.Levels.Count;
            if (riskGroups <= MostRiskGroups)
            {
                writer.Line(FactorDraft.OnOneLine(factor));
                continue;
            }

            if (hadRoom)
                writer.Comment($"These would make more than {MostRiskGroups:N0} risk groups:");
            writer.Comment(FactorDraft.OnOneLine(factor));
        }

        writer.Close("],");
        return writer.Text.TrimEnd();
    }
}
