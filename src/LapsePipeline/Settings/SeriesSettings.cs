namespace LapsePipeline.Settings;

/// <summary>An outside figure that may explain the level of lapses, such as an interest rate.</summary>
internal sealed record SeriesSettings
{
    public string Name { get; set; } = "";

    public string File { get; set; } = "";

    /// <summary>
    /// Null takes the column with the series' name, or the only one beside the dates.
    /// </summary>
    public string? Column { get; set; }

    /// <summary>A month's lapses answer to the value of so many months before.</summary>
    public int LagMonths { get; set; }
}

/// <summary>A series as a run keeps it, since its file may change.</summary>
/// <param name="Values">Month by month. Null in a gap.</param>
internal sealed record SeriesValues(
    string Name,
    int LagMonths,
    DateOnly FirstMonth,
    IReadOnlyList<double?> Values
)
{
    /// <summary>As many as the calendar model looks back.</summary>
    public const int MonthsUsed = 120;

    public DateOnly LastMonth() => FirstMonth.AddMonths(Values.Count - 1);

    public double? In(DateOnly month) =>
        Values.ElementAtOrDefault(
            12 * (month.Year - FirstMonth.Year) + month.Month - FirstMonth.Month
        );
}

internal static class SeriesRules
{
    private const int MostSeries = 6;
    private const int LongestLag = 60;

    public static IEnumerable<string> Problems(StudySettings study)
    {
        var all = study.Series ?? [];
        var names = all.Select(series => series.Name).ToList();
        if (all.Length > MostSeries)
            yield return $"Study.Series may have {MostSeries} entries. Ten years cannot tell more apart.";

        foreach (var (index, series) in all.Index())
        {
            if (string.IsNullOrWhiteSpace(series.Name) || string.IsNullOrEmpty(series.File))
                yield return $"Study.Series[{index}] needs a Name and a File.";
            if (series.LagMonths is < 0 or > LongestLag)
                yield return $"Study.Series[{index}].LagMonths must lie between 0 and {LongestLag}.";
        }

        foreach (var problem in ListRules.Repeats("Study.Series", names))
            yield return problem;

        foreach (var (index, scenario) in (study.Scenarios ?? []).Index())
        {
            foreach (
                var unknown in scenario.Series?.Keys.Except(names, StringComparer.OrdinalIgnoreCase)
                    ?? []
            )
                yield return $"Study.Scenarios[{index}].Series has '{unknown}', which is no Name in "
                    + "Study.Series.";
        }
    }
}
