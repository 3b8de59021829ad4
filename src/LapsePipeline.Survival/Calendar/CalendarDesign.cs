using System.Runtime.CompilerServices;

namespace LapsePipeline.Survival;

/// <summary>A cell's row is its duration's plus its calendar month's.</summary>
/// <param name="ofDuration">By month since entry.</param>
/// <param name="ofMonth">By months back.</param>
internal sealed class CalendarDesign(
    DesignRow[] ofDuration,
    DesignRow[] ofMonth,
    CalendarDesign.Place[] cells
) : IPenalisedDesign
{
    public void Predict(double[] parameters, double[] predictors)
    {
        var pattern = Array.ConvertAll(ofDuration, row => row.Dot(parameters));
        var effects = Array.ConvertAll(ofMonth, row => row.Dot(parameters));
        for (var cell = 0; cell < cells.Length; cell++)
            predictors[cell] = pattern[cells[cell].Month] + effects[cells[cell].Back];
    }

    public void AddGradient(double[] scores, double[] gradient) =>
        ForEachMargin(scores, (row, total) => row.AddTo(gradient, total));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInformation(double[] weights, BorderedMatrix information)
    {
        ForEachMargin(weights, information.AddOuter);
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var (month, back) = cells[cell];
            information.AddCross(ofDuration[month], ofMonth[back], weights[cell]);
        }
    }

    /// <summary>Hands over each duration's row and each month's, with its cells' total.</summary>
    private void ForEachMargin(double[] values, Action<DesignRow, double> handle)
    {
        var byDuration = new double[ofDuration.Length];
        var byMonth = new double[ofMonth.Length];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            byDuration[cells[cell].Month] += values[cell];
            byMonth[cells[cell].Back] += values[cell];
        }

        for (var month = 0; month < ofDuration.Length; month++)
            handle(ofDuration[month], byDuration[month]);
        for (var back = 0; back < ofMonth.Length; back++)
            handle(ofMonth[back], byMonth[back]);
    }

    internal readonly record struct Place(int Month, int Back);
}
