using LapsePipeline.Predicting;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Worker.Terminal;

/// <summary>The prediction for one policy, for reading.</summary>
internal static class PredictionView
{
    public static void Print(Output output, Prediction prediction)
    {
        var duration = prediction.DurationMonths;
        var months = prediction.Months;
        var end = duration + months;

        output.Heading($"{prediction.RiskGroup}, in force for {duration:0.##} months");
        string[][] figures =
        [
            Cells($"Chance of lapse within {months} months", prediction.LapseProbability, "0.0%"),
            MedianCells("Remaining median, months", prediction.RemainingMedian),
            RatioCells($"Index at month {end:0.##}", prediction.LapseIndex),
            RatioCells($"Risk score at month {end:0.##}", prediction.RiskScore),
        ];
        output.Table(["Figure", "Estimate", "95% limits"], figures);

        var key = prediction.Key;
        output.Line(
            $"By {key.Model} ({key.Distribution}) in segment {key.Segment}, with no other exits."
        );

        if (prediction.IsExtrapolated)
            output.Warning($"Month {end:0.##} is beyond the months observed.");

        if (prediction.Note is { } note)
            output.Warning(note);
    }

    public static void PrintOutlook(
        Output output,
        Prediction prediction,
        double amount,
        ProjectionSettings projection
    )
    {
        if (prediction is not { ExpectedYears: { } years, PresentValue: { } value })
            return;

        output.Line(
            $"On the basis, with other exits, it is in force for {years:N1} of the next "
                + $"{projection.Years} years. "
                + $"An amount of {amount:#,0.##} at each year's end is then worth {value:N2}, "
                + $"discounted at {projection.DiscountRate:0.##%}."
        );
    }

    private static string[] Cells(string figure, Estimate? estimate, string format) =>
        [figure, Figures.Number(estimate?.Value, format), Figures.Limits(estimate, format)];

    private static string[] MedianCells(string figure, Estimate? median)
    {
        if (Figures.InWords(median) is { } words)
            return [figure, words, ""];

        return median?.Upper > Limits.LongestLifetime
            ? [figure, Figures.Number(median.Value, "N1"), $"at least {median.Lower:N1}"]
            : Cells(figure, median, "N1");
    }

    private static string[] RatioCells(string figure, Estimate? ratio) =>
        Figures.IsTooUncertain(ratio)
            ? [figure, Figures.TooUncertain, ""]
            : Cells(figure, ratio, "0.00");
}
