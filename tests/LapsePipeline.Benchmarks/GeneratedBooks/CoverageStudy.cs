using LapsePipeline.Generation;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Benchmarks.GeneratedBooks;

/// <summary>
/// How often the default 95% limits hold the truth, on generated books of many sizes.
/// </summary>
internal static class CoverageStudy
{
    public const double LowestCoverage = 0.92;
    public const double HighestCoverage = 0.99;
    private const double MostPoorFits = 0.05;

    private static readonly int[] Sizes = [2_000, 20_000, 200_000, 1_000_000];

    private static readonly Simulation Plain = new() { OtherExitRate = 0.02 };

    public static readonly Dictionary<string, Simulation> Kinds = new()
    {
        ["Weibull"] = Plain,
        ["Renewals and a shock"] = Plain with { RenewalShare = 0.5, ShockRate = 0.15 },
        ["And a moving level"] = Plain with
        {
            RenewalShare = 0.5,
            ShockRate = 0.15,
            LevelSpread = 0.2,
        },
        ["Booked twice a year"] = Plain with { BookingMonths = 6 },
    };

    /// <param name="books">Of each kind and size.</param>
    public static int Run(int books)
    {
        MarkdownTable.Headings(
            "Book",
            "Policies",
            "Law chosen",
            "Medians covered",
            "Forecasts covered",
            "Mean error",
            "Upper ÷ lower limit",
            "poor_fit"
        );
        var passes = true;
        foreach (var (kind, truth) in Kinds)
        {
            var ofKind = new List<BookTrial>();
            foreach (var size in Sizes)
            {
                var trials = Try(truth with { Policies = size }, books);
                Print(kind, size, trials, hasMedians: truth.BookingMonths == 1);
                ofKind.AddRange(trials);
            }

            passes &= Passes(ofKind, truth);
        }

        return passes ? 0 : 1;
    }

    // Each size has seeds of its own, so that the level takes other paths.
    private static List<BookTrial> Try(Simulation truth, int books) =>
        [
            .. ParallelEnumerable
                .Range(1, books)
                .Select(book => new BookTrial(truth with { Seed = truth.Policies + book })),
        ];

    private static void Print(string kind, int size, List<BookTrial> trials, bool hasMedians)
    {
        var error = trials.Average(trial =>
            Math.Abs(trial.Forecast.Value / trial.ActualLapses - 1)
        );
        var width = trials.Select(trial => trial.Forecast.Upper / trial.Forecast.Lower).Median();
        MarkdownTable.Row(
            kind,
            $"{size:N0}",
            $"{Share(trials.Select(trial => trial.IsLawChosen)):0%}",
            hasMedians ? $"{MediansCovered(trials):0.0%}" : "",
            $"{ForecastsCovered(trials):0.0%}",
            $"{error:0.0%}",
            $"{width:0.00}",
            $"{PoorFits(trials):0%}"
        );
    }

    // Booking moves the dates themselves, so such a book's medians have no truth to be held to.
    private static bool Passes(List<BookTrial> trials, Simulation truth)
    {
        if (truth.BookingMonths > 1)
            return ForecastsCovered(trials) >= LowestCoverage;

        return MediansCovered(trials) is >= LowestCoverage and <= HighestCoverage
            && ForecastsCovered(trials) is >= LowestCoverage and <= HighestCoverage
            && PoorFits(trials) <= MostPoorFits;
    }

    private static double MediansCovered(List<BookTrial> trials) =>
        Share(trials.SelectMany(trial => trial.MediansCovered));

    private static double ForecastsCovered(List<BookTrial> trials) =>
        Share(trials.Select(trial => trial.IsForecastCovered));

    private static double PoorFits(List<BookTrial> trials) =>
        Share(trials.Select(trial => trial.Warnings.Contains("poor_fit")));

    private static double Share(IEnumerable<bool> answers) =>
        answers.Average(isTrue => isTrue ? 1.0 : 0.0);
}
