using LapsePipeline.Grouping.Levels;
using LapsePipeline.Intake.Numbers;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Drivers;

/// <summary>A column's values in the survey: a sample small enough to be held as text.</summary>
internal sealed class SurveyedColumn
{
    // A few words, such as "unknown", do not stop a column being numbers or dates.
    private const double NearlyAll = 0.95;
    private const int ShortestDate = 8;

    public SurveyedColumn(string header, int position, IReadOnlyList<SampledRow> survey)
    {
        Header = header;
        Position = position;
        Rows = survey;

        var texts = survey.Select(row => LevelText.Tidy(row.Values[position])).ToList();
        Counts = texts
            .Where(text => text.Length > 0)
            .CountBy(text => text, StringComparer.OrdinalIgnoreCase)
            .ToDictionary();
        Filled = Counts.Values.Sum();

        var numbers = Read(texts, text => NumberReader.Parse(text));
        var days = numbers is null ? Read(texts, DayOf) : null;
        Numbers = numbers;
        IsDates = days is not null;
        Ranks = (numbers ?? days) is { } ordered ? RanksOf(ordered) : null;
    }

    public string Header { get; }

    /// <summary>Its place in <see cref="SampledRow.Values"/>.</summary>
    public int Position { get; }

    public IReadOnlyList<SampledRow> Rows { get; }

    /// <summary>The policies with each value.</summary>
    public Dictionary<string, int> Counts { get; }

    public int Filled { get; }

    public bool IsDates { get; }

    /// <summary>One for each row, NaN where missing. Null unless it holds numbers.</summary>
    public double[]? Numbers { get; }

    /// <summary>Likewise, for numbers or dates.</summary>
    public double[]? Ranks { get; }

    private static double? DayOf(string text) =>
        text.Length >= ShortestDate && DateTime.TryParse(text, out var time)
            ? DateOnly.FromDateTime(time).DayNumber
            : null;

    private static double[] RanksOf(double[] values)
    {
        var known = Enumerable.Range(0, values.Length).Where(row => double.IsFinite(values[row]));
        var ranksOfKnown = values.Where(double.IsFinite).Ranks();
        var ranks = (double[])values.Clone();
        foreach (var (row, rank) in known.Zip(ranksOfKnown))
            ranks[row] = rank;
        return ranks;
    }

    private double[]? Read(List<string> texts, Func<string, double?> parse)
    {
        double[] values = [.. texts.Select(text => parse(text) ?? double.NaN)];
        return values.Count(double.IsFinite) > NearlyAll * Filled ? values : null;
    }
}
