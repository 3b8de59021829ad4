using LapsePipeline.Survival;

namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>
/// Fits each model to the first three policy years of the whole life book, and sets its tail beside
/// the years that followed.
/// </summary>
internal static class TailStudy
{
    private const int MonthsFitted = 36;

    private static readonly int[] Years = [5, 10, 14];

    public static void Print(string directory)
    {
        var book = RealBook.OfInsurers.Single(book => book.File == "us_whole_life.csv");
        using var loaded = new LoadedBook(book, File.ReadLines(Path.Combine(directory, book.File)));
        var months = loaded.FitAt(book.CompleteTo).Everyone.Monthly.Rows;

        var early = new SurvivalData();
        early.AddLifeTable(months[..MonthsFitted]);
        var distributions = LifetimeDistribution
            .All.Where(law => law.IsParametric)
            .Append(LifetimeDistribution.Flexible);
        var models = distributions
            .Select(law => SurvivalModel.Fit(early, law))
            .OrderBy(model => model.Aic)
            .ToList();

        var survival = LifeTableEstimates
            .Of(months)
            .ToDictionary(row => row.Row.To, row => row.Survival);
        MarkdownTable.Headings([
            "Model",
            "AIC above the lowest",
            .. Years.Select(year => $"In force after {year} years"),
            "Median, months",
        ]);
        MarkdownTable.Row([
            "What followed",
            "",
            .. Years.Select(year => Share(survival[12 * year])),
            Months(new ObservedLifetime(months).Median),
        ]);
        foreach (var model in models)
        {
            var shares = Years.Select(year => Share(model.Baseline.Survival(12 * year)));
            MarkdownTable.Row([
                $"`{model.Distribution}`",
                $"{model.Aic - models[0].Aic:0}",
                .. shares,
                Months(model.Baseline.Median),
            ]);
        }
    }

    private static string Share(Estimate survival) => Figures.WithLimits(survival, "0%");

    private static string Months(Estimate median) =>
        median is null ? "never" : Figures.WithLimits(median, "N0");
}
