using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Reporting.Summaries;

/// <summary>
/// A median beyond the data, under each of the models that the data cannot tell apart. Their tails
/// may differ by far more than any one model's limits say.
/// </summary>
/// <param name="Lowest">Null if half never lapse under any of them.</param>
/// <param name="Highest">Null if half never lapse under one of them.</param>
internal sealed record MedianRange(int Models, double? Lowest, double? Highest)
{
    private const double DecisiveAic = 10;

    /// <summary>
    /// Those that fit about as well as the one shown, or better. It is among them.
    /// </summary>
    public static IEnumerable<ModelRow> Rivals(ModelRow shown, IEnumerable<ModelRow> models)
    {
        // A run of release 1.0 has only AIC, which compares fits to the same policies.
        double? Behind(ModelRow model) =>
            shown.SelectionAic is null && model.Policies == shown.Policies
                ? model.Aic - shown.Aic
                : model.SelectionAic - shown.SelectionAic;

        return models.Where(model => model == shown || Behind(model) <= DecisiveAic);
    }

    /// <summary>Null for a median within the data.</summary>
    /// <param name="underRivals">The same group's rows.</param>
    public static MedianRange? Of(LifetimeRow shown, IEnumerable<LifetimeRow> underRivals)
    {
        if (shown.IsExtrapolated != true)
            return null;

        // A free baseline has no tail, and so no say.
        var medians = underRivals
            .Where(row => row.MedianMonths is not null || row.IsExtrapolated == true)
            .Select(row => row.MedianMonths?.Value)
            .ToList();
        return new MedianRange(
            medians.Count,
            medians.Min(),
            medians.Contains(null) ? null : medians.Max()
        );
    }

    /// <summary>Like "45.2 to never", for a cell of a table.</summary>
    public string Briefly() => Models == 1 ? "no rival" : $"{Months(Lowest)} to {Months(Highest)}";

    /// <summary>To follow a median in a sentence.</summary>
    public string InWords() =>
        Models == 1
            ? "no other fitted model comes close"
            : $"the {Models} models that fit about as well or better give {Briefly()}";

    private static string Months(double? median) =>
        median is null ? "never" : Figures.Months(median, "N1");
}
