using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Results;
using LapsePipeline.Survival;

namespace LapsePipeline.Reporting.Summaries;

/// <summary>How long a segment's policies last by their own life table, with no model.</summary>
internal sealed record BookLifetime
{
    // The last months of a table rest on a handful of policies, so a share is quoted before them.
    private const int FewestAtRisk = 30;

    public required Estimate? MedianMonths { get; init; }

    /// <summary>The last month that is well observed. Null if the first months were not.</summary>
    public required int? LastMonth { get; init; }

    /// <summary>The share that had lapsed by then, if there were no other exits.</summary>
    public required double? LapsedShare { get; init; }

    /// <summary>If so, these figures differ from what really became of the policies.</summary>
    public required bool HasOtherExits { get; init; }

    public required bool HasPolicies { get; init; }

    public static BookLifetime Of(ResultStore store, long runId, string segment)
    {
        var rows = new StoredCounts(store, runId).Everyone(segment);
        var known = LifeTableEstimates.Of(rows).Where(row => row.Survival is not null).ToList();
        var last = known.FindLast(row => row.Row.AtRisk >= FewestAtRisk) ?? known.LastOrDefault();

        // A run of release 1.0 did not store the median.
        var stored = store.Rows<ObservedLifetimeRow>(
            runId,
            segment,
            riskGroup: GroupedBook.Baseline
        );
        return new BookLifetime
        {
            MedianMonths = stored is [var observed]
                ? observed.MedianMonths
                : new ObservedLifetime(rows).Median,
            LastMonth = (int?)last?.Row.To,
            LapsedShare = 1 - last?.Survival?.Value,
            HasOtherExits = rows.Exists(row => row.OtherExits > 0),
            HasPolicies = rows.Count > 0,
        };
    }

    public string Sentence()
    {
        if (!HasPolicies)
            return "No policy was observed for a whole month, so nothing is known of lifetimes.";

        if (MedianMonths is { } median)
        {
            var limits = median.Upper is null
                ? $"at least {Figures.Number(median.Lower, "N1")}"
                : Figures.Limits(median, "N1");
            return $"Half of all policies lapse within {median.Value:N1} months (95% limits "
                + $"{limits}), by their own life table{IfNobodyDies()}.";
        }

        if (LastMonth is null)
            return "The first months were not observed, so the policies' own median is not known.";

        // Rounded down, so that 49.7% does not read as half.
        var percent = Math.Floor(100 * LapsedShare ?? 0);
        var lapsed = HasOtherExits ? "would have lapsed if nobody had died" : "had lapsed";
        return $"There is no median yet. By month {LastMonth}, {percent}% {lapsed}.";
    }

    /// <summary>To end a sentence about the median with, in a book where some do.</summary>
    public string IfNobodyDies() => HasOtherExits ? ", if nobody dies" : "";

    /// <summary>For a cell of a table.</summary>
    public string Briefly()
    {
        if (MedianMonths is not null)
            return Figures.WithLimits(MedianMonths, "N1");
        return LastMonth is null ? Figures.Unknown : $"over {LastMonth}";
    }
}
