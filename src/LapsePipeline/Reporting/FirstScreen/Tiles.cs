using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Summaries;
using LapsePipeline.Reporting.Views;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.FirstScreen;

/// <summary>A manager's four questions, in the order in which they are asked.</summary>
internal static class Tiles
{
    private const double Material = 0.05;

    /// <summary>One that the book cannot answer is left out.</summary>
    public static List<Tile> Of(SegmentSummary segment)
    {
        Tile?[] tiles =
        [
            LapseRate(segment.RateChanges, Added(segment, months: 12)),
            ActualAgainstExpected(segment.Unseen, Added(segment, segment.Unseen?.Months ?? 0)),
            NextYear(segment.NextYear),
            Median(segment.Lifetime),
        ];
        return [.. tiles.OfType<Tile>()];
    }

    // For lapses that are reported late, or less those that will be undone.
    private static double Added(SegmentSummary segment, int months) =>
        Math.Round(segment.LateLapses.Take(months).Sum(month => month.StillToCome()));

    private static Tile? LapseRate(IReadOnlyList<RateChangeRow> parts, double added)
    {
        if (parts.Count == 0)
            return null;

        var change = new RateStory(parts);
        var late = added switch
        {
            > 0 => $" It includes {added:N0} lapses that are expected to be reported late.",
            < 0 => $" It leaves out {-added:N0} lapses that are expected to be undone.",
            _ => "",
        };
        return new Tile("Lapse rate, last 12 months", change.Current, change.Sentences() + late);
    }

    private static Tile? ActualAgainstExpected(BasisRecordRow? unseen, double added)
    {
        if (unseen is not { Ae: { } ratio })
            return null;

        var lapses =
            unseen.Measure == Measure.Amount
                ? $"An amount of {Number(unseen.ActualLapses, "N0")} lapsed"
                : $"{unseen.ActualLapses:N0} lapsed";
        var basis =
            unseen.Method == BasisMethod.Reference
                ? "The current basis expected"
                : "The basis, set as it would have been a year ago, expected";
        var months = unseen.Months == 1 ? "month" : $"{unseen.Months} months";

        var late = added == 0 ? "" : ", allowing for late reports";
        var isBeyondChance = ratio.Lower > 1 || ratio.Upper < 1;
        var verdict = (isBeyondChance, Math.Abs(ratio.Value - 1) > Material) switch
        {
            (_, false) => "That is in line.",
            (false, true) => "Chance could explain the gap.",
            (true, true) =>
                $"It was too {(ratio.Value > 1 ? "low" : "high")}, by more than chance explains.",
        };
        return new Tile(
            "Actual against expected",
            $"{ratio.Value:0%}",
            $"{lapses} in the last {months}{late}. {basis} "
                + $"{Number(unseen.ExpectedLapses, "N0")}. {verdict}"
        );
    }

    private static Tile? NextYear(ForecastTotalRow? forecast)
    {
        if (forecast is null)
            return null;

        var lapses = forecast.ExpectedLapses;
        var atStake = forecast.ExpectedAmount is { } amount
            ? $" The amount at stake is {Number(amount, "N0")}."
            : "";
        return new Tile(
            $"Lapses, next {forecast.MonthsAhead} months",
            $"{lapses.Value:N0}",
            $"{lapses.Value / forecast.Policies:0.0%} of the {forecast.Policies:N0} now in "
                + "force, before any new business. "
                + $"Likely {Limits(lapses, "N0")}.{atStake}"
        );
    }

    private static Tile Median(BookLifetime lifetime)
    {
        var figure = lifetime switch
        {
            { MedianMonths: { } median } => $"{median.Value:N0} months",
            { LastMonth: { } last } => $"over {last:N0} months",
            _ => "not known",
        };
        return new Tile("Median lifetime", figure, lifetime.Sentence());
    }
}
