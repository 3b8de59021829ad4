using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Survival;

/// <summary>
/// Finds last months whose lapses fall away as they do when exits have not been reported yet: to
/// under half of the level before, beyond chance, and well below any like spell in those years.
/// </summary>
internal static class UnreportedMonths
{
    private const int MostMonths = 18;
    private const int LeastMonthsBefore = 6;
    private const int MonthsBefore = 24;
    private const double ShareOfUsual = 0.5;
    private const double ShareOfLowestSpell = 2 / 3.0;
    private const double Chance = 1e-4;

    /// <summary>How many months fall away. It is 0 for most books.</summary>
    /// <param name="months">By months back.</param>
    /// <param name="blocks">The same months, gathered so that each has a level.</param>
    public static int Months(MonthLevel[] months, List<LevelBlock> blocks)
    {
        var best = 0;
        var strongest = 0.0;
        var longest = Math.Min(MostMonths, months.Length - LeastMonthsBefore);
        for (var length = 1; length <= longest; length++)
        {
            var evidence = Evidence(months, blocks, length);
            if (evidence <= strongest)
                continue;

            best = length;
            strongest = evidence;
        }

        return best;
    }

    // Half the Poisson deviance of the last months against the level before, if they fall away.
    private static double Evidence(MonthLevel[] months, List<LevelBlock> blocks, int length)
    {
        var before = blocks.Where(block =>
            block.Newest >= length && block.Newest < length + MonthsBefore
        );
        var usualLevel = before.Select(block => block.Actual / block.Ordinary).Median();
        var actual = months[..length].Sum(month => month.Actual);
        var expected = months[..length].Sum(month => month.Ordinary) * usualLevel;

        // The fall lasts to the end: a dip that has recovered was real.
        var isLow =
            actual < ShareOfUsual * expected
            && Level(months[..((length + 1) / 2)]) < ShareOfUsual * usualLevel;
        if (
            !isLow
            || SpecialFunctions.GammaUpperRegularized(actual + 1, expected) > Chance
            || HasPrecedent(months, length)
        )
            return 0;

        return expected - actual + (actual > 0 ? actual * Math.Log(actual / expected) : 0);
    }

    private static bool HasPrecedent(MonthLevel[] months, int length)
    {
        var level = Level(months[..length]);
        var lastStart = Math.Min(length + MonthsBefore, months.Length) - length;
        for (var start = length; start <= lastStart; start++)
        {
            if (ShareOfLowestSpell * Level(months[start..(start + length)]) <= level)
                return true;
        }

        return false;
    }

    private static double Level(MonthLevel[] months) =>
        months.Sum(month => month.Actual) / months.Sum(month => month.Ordinary);
}
