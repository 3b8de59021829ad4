using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Reporting.FirstScreen;

/// <summary>Some lapses, against the number that was expected of the same policies.</summary>
internal sealed record LapseGap(string Name, double Actual, double Expected)
{
    // Many gaps are looked at and the widest is named, so it must be well beyond chance.
    private const double BeyondChance = 3;
    private const double Material = 0.05;

    public double Ratio => Actual / Expected;

    public double Excess => Actual - Expected;

    public bool IsMaterial => Math.Abs(Ratio - 1) > Material;

    /// <summary>For counts of lapses.</summary>
    public bool StandsOut =>
        Math.Abs(Excess) > BeyondChance * Math.Sqrt(Math.Max(Actual, Expected)) && IsMaterial;

    /// <summary>Like "12% above".</summary>
    public string InWords => $"{Math.Abs(Ratio - 1):0%} {(Excess > 0 ? "above" : "below")}";

    public static LapseGap? Against(
        string name,
        IEnumerable<ExperienceRow> years,
        Func<ExperienceRow, double?> expectedIn
    )
    {
        var expected = years.Sum(expectedIn) ?? 0;
        return expected > 0 ? new LapseGap(name, years.Sum(year => year.Lapses), expected) : null;
    }
}
