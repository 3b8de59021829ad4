using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

internal static class ExperienceReadings
{
    /// <summary>By count.</summary>
    public static List<ExperienceRow> Years(
        this Workspace workspace,
        ExposureConvention basis,
        string riskGroup = "baseline",
        string segment = "all"
    ) =>
        workspace
            .Rows<ExperienceRow>()
            .FindAll(row =>
                (row.Segment, row.RiskGroup, row.Basis, row.Measure)
                == (segment, riskGroup, basis, Measure.Count)
            );

    public static double? AeOfReference(this List<ExperienceRow> years) =>
        years.Sum(year => year.Lapses) / years.Sum(year => year.ExpectedReference);

    public static List<string> Codes(this Workspace workspace) =>
        workspace.Rows<WarningRow>().ConvertAll(warning => warning.Code);
}
