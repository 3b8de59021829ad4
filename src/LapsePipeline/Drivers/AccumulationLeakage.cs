using LapsePipeline.Intake.Evidence;

namespace LapsePipeline.Drivers;

/// <summary>
/// Finds a count or a flag that starts at nothing and builds up while a policy lasts, as tickets so
/// far or "has ever claimed" do. Those that last have more of it, so it seems to keep them.
/// </summary>
internal static class AccumulationLeakage
{
    private const int FewestShortLives = 15;
    private const double FewestExpected = 10;

    // A life is short if it is under a fifth of the median, and then has under a quarter as much.
    private const int ShortOfMedian = 5;
    private const double MostShareWhenShort = 0.25;

    /// <remarks>
    /// An honest factor can be rare among early lapses. But it is not rare among the newest
    /// policies in force as well, since nothing has selected those yet.
    /// </remarks>
    public static bool Shows(SurveyedColumn column)
    {
        var points = column
            .Rows.Select((row, index) => (Life: row.WholeLife, Amount: AmountIn(column, index)))
            .Where(point => point.Amount >= 0)
            .ToList();
        if (points.Count < SampledColumn.NearlyAll * column.Filled)
            return false;

        var median = points.Select(point => (int)point.Life.End).Median();
        return StartsAtNothing(points.FindAll(point => point.Life.HasLapsed), median)
            && StartsAtNothing(points.FindAll(point => !point.Life.HasLeft), median);
    }

    // NaN unless it is a number, a yes or a no.
    private static double AmountIn(SurveyedColumn column, int row)
    {
        if (column.Numbers is { } numbers)
            return numbers[row];
        if (column.Counts.Count != 2)
            return double.NaN;

        var text = column.Rows[row].Values[column.Position];
        return YesOrNo.IsYes(text) ? 1
            : YesOrNo.IsNo(text) ? 0
            : double.NaN;
    }

    private static bool StartsAtNothing(List<(Life Life, double Amount)> points, int median)
    {
        var shortLives = points.FindAll(point => point.Life.End * ShortOfMedian <= median);
        var longLives = points.FindAll(point => point.Life.End >= median);
        if (Math.Min(shortLives.Count, longLives.Count) < FewestShortLives)
            return false;

        var expected = shortLives.Count * longLives.Share(point => point.Amount > 0);
        var whenLong = longLives.Average(point => point.Amount);
        return expected >= FewestExpected
            && shortLives.Average(point => point.Amount) <= MostShareWhenShort * whenLong;
    }
}
