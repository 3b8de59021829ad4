using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Summaries;

namespace LapsePipeline.Reporting;

/// <summary>A segment's results as sentences.</summary>
internal static class Findings
{
    public const string TrendBaseline =
        "This model has a trend, so its baseline is a policy with the value 0, which may be like "
        + "none in the book.";

    public const string MediansOnly =
        "Since Study.Detail is Summary, the run kept only the medians of this fit.";

    private const int MostGroupsInWords = 3;

    private const string AverageBaseline =
        "The baseline is the average of the factors' levels, each level counting equally.";

    public static IEnumerable<string> Of(SegmentSummary segment, IReadOnlyList<DriftRow> drift)
    {
        yield return segment.Lifetime.Sentence();
        if (segment.Model is not { } model)
        {
            yield return $"No model could be fitted. {segment.Models[0].Reason}";
            yield break;
        }

        foreach (var sentence in NeverReached(segment.Groups))
            yield return sentence;

        var afterBaseline = segment.Groups.Skip(1);
        var groups = afterBaseline.Where(group => group.Policies > 0).ToList();
        var extremes = StudyPlan.IsFlexible(model.Key.Distribution)
            ? ExtremesByMedian(groups)
            : ExtremesByIndex(groups, segment.IndexMonth);
        foreach (var sentence in extremes)
            yield return sentence;

        if (groups.Count > 0)
            yield return segment.HasTrend ? TrendBaseline : AverageBaseline;

        if (segment.HasMediansOnly)
            yield return MediansOnly;

        if (segment.Forecast is { } forecast)
            yield return Forecast(forecast);

        if (segment.TrackRecord.Count > 0)
            yield return TrackRecord(segment.TrackRecord);

        if (drift.Count > 0)
            yield return Movement(drift);

        var key = model.Key;
        yield return $"The groups and the forecast are by {key.Model} ({key.Distribution}).";
    }

    /// <summary>
    /// The error is the mean of |ln(forecast / actual)|, which is near enough a share.
    /// </summary>
    public static string TrackRecord(IReadOnlyList<TrackRecordRow> record)
    {
        // Half a lapse is added to each, so that a year without any has an error too.
        string ErrorOf(Func<TrackRecordRow, double?> forecast)
        {
            var errors = record
                .Select(row => (forecast(row) + 0.5) / (row.ActualLapses + 0.5))
                .OfType<double>()
                .Select(ratio => Math.Abs(Math.Log(ratio)));
            return errors.Any() ? $"{errors.Average():0%}" : Figures.Unknown;
        }

        var held = record.Count(row => row.LimitsHeld());
        return $"Back-tested at {record.Count} earlier cut-off(s), the forecast was out by "
            + $"{ErrorOf(row => row.ExpectedLapses.Value)} on average (repeating last year's rate: "
            + $"{ErrorOf(row => row.NaiveLapses)}), and its limits held in {held}.";
    }

    private static IEnumerable<string> NeverReached(IReadOnlyList<GroupSummary> groups) =>
        groups
            .Skip(groups.Count > 1 ? 1 : 0)
            .Where(group =>
                group is { MedianMonths.Value: > Limits.LongestLifetime, Reason: not null }
            )
            .Take(MostGroupsInWords)
            .Select(group =>
                groups.Count > 1 ? $"{group.RiskGroup}: {group.Reason}" : $"{group.Reason}"
            );

    private static string[] ExtremesByIndex(List<GroupSummary> groups, int? month)
    {
        var ranked = groups
            .Where(group => group.HasUsableIndex())
            .OrderByDescending(group => group.LapseIndex?.Value)
            .ToList();
        return ranked.Count > 1
            ? [Extreme("most", ranked[0], month), Extreme("least", ranked[^1], month)]
            : [];
    }

    // Where effects change with duration, the group that lapses most at first may last longest.
    private static string[] ExtremesByMedian(List<GroupSummary> groups)
    {
        static string Lasts(string howLong, GroupSummary group) =>
            $"The group that lasts {howLong} is {group.RiskGroup}: its median is "
            + $"{Figures.Number(group.MedianMonths?.Value, "N1")} months{Caveat(group)}.";

        var ranked = groups
            .Where(group => group.HasUsableMedian())
            .OrderBy(group => group.MedianMonths?.Value)
            .ToList();
        return ranked.Count > 1 ? [Lasts("least", ranked[0]), Lasts("longest", ranked[^1])] : [];
    }

    private static string Extreme(string mostOrLeast, GroupSummary group, int? indexMonth)
    {
        var odds =
            $"The group that lapses {mostOrLeast} is {group.RiskGroup}: its odds of lapse by "
            + $"month {indexMonth} are {group.LapseIndex?.Value:0.00} times the baseline's";
        if (group.IsNever())
            return $"{odds}, and half of it never lapses{Caveat(group)}.";
        if (!group.HasUsableMedian())
            return $"{odds}.";

        var months = Figures.Number(group.MedianMonths?.Value, "N1");
        return $"{odds}, and its median is {months} months{Caveat(group)}.";
    }

    private static string Caveat(GroupSummary group)
    {
        var tail = group.Range() is { } range ? $" (beyond the data, where {range.InWords()})" : "";
        return group.IsContradicted == true ? $"{tail}, which its own life table rules out" : tail;
    }

    private static string Forecast(ForecastTotalRow forecast)
    {
        var lapses = Figures.WithLimits(forecast.ExpectedLapses, "N0");
        return $"Of the {forecast.Policies:N0} policies in force, {lapses} are expected to lapse "
            + $"in the next {forecast.MonthsAhead} months.";
    }

    private static string Movement(IReadOnlyList<DriftRow> drift)
    {
        var flagged = drift.Count(row => row.IsFlagged);
        return flagged > 0
            ? $"{flagged} figure(s) moved materially since the previous cut-off."
            : "Nothing moved materially since the previous cut-off.";
    }

    /// <summary>
    /// What the outside series do, and the forecast under each of the study's scenarios.
    /// </summary>
    public static IEnumerable<string> Outlook(SegmentSummary segment)
    {
        static string Change(double? logEffect) =>
            Figures.Number(Math.Exp(logEffect ?? 0) - 1, "+0.#%;-0.#%;0%");

        foreach (var series in segment.SeriesEffects)
        {
            var effect = series.Estimate is var (value, lower, upper)
                ? $"A rise of 1 in {series.Series} goes with {Change(value)} in lapses "
                    + $"({Change(lower)} to {Change(upper)})."
                : $"{series.Series}:";
            yield return $"{effect} {series.Reason}".TrimEnd();
        }

        foreach (var forecast in segment.ScenarioForecasts)
        {
            yield return $"Under {forecast.Scenario}, the next {forecast.MonthsAhead} months would have "
                + $"{Figures.WithLimits(forecast.ExpectedLapses, "N0")} lapses.";
        }
    }
}
