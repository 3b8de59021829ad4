using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Reporting.Summaries;

/// <summary>The ways of setting a basis, in words.</summary>
internal static class BasisMethods
{
    public static string InWords(this BasisMethod method) =>
        method switch
        {
            BasisMethod.ThisBasis => "This basis",
            BasisMethod.AllYears => "All years alike",
            BasisMethod.LastThreeYears => "The last three years",
            BasisMethod.LastYear => "The last year",
            BasisMethod.HalfLifeOneYear => "A half-life of one year",
            BasisMethod.Practice => "Common practice: raw rates of three years",
            _ => "The current basis",
        };
}
