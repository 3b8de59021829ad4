using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;

namespace LapsePipeline.Drivers;

/// <summary>The ways in which a column could be made a factor.</summary>
/// <param name="lapses">About how many the whole sample has.</param>
internal sealed class CodingRule(double lapses, int bands)
{
    private const string Pool = "(other)";

    private const int MostLevels = 50;
    private const int FewestSurveyed = 20;

    // A level is rare if, at the book's rate, it would have fewer lapses than this.
    private const int FewestLapses = 10;

    /// <summary>Why a column has no coding.</summary>
    public static string Obstacle(SurveyedColumn column)
    {
        if (column.Filled == 0)
            return "is empty";
        if (column.IsDates)
            return "holds dates";
        if (column.Counts.Count == 1)
            return "has one value";

        var isNearlyUnique = column.Counts.Count > column.Filled / 2;
        return isNearlyUnique ? "differs for most policies, like an id" : "has only rare values";
    }

    /// <summary>Bands, levels, or both where numbers may be codes. Bands come first.</summary>
    public List<FactorSettings> Of(SurveyedColumn column, Timing? timing)
    {
        if (column.IsDates || IsSerialNumber(column))
            return [];

        var factor = FactorDraft.For(column.Header, column.Position) with { Timing = timing };
        var levels = CommonLevels(column);
        var isFewValues = levels.Length == column.Counts.Count && levels.Length <= Banding.Bands;
        var mayBeCodes = column.Numbers is null || column.Counts.Count <= Limits.LevelsPerFactor;
        var varies = column.Counts.Count > 1 || column.Filled < column.Rows.Count;

        var needsBands = timing == Timing.Change;

        List<FactorSettings> codings = [];
        if (
            column.Numbers is { } numbers
            && column.Counts.Count > 1
            && (!isFewValues || needsBands)
        )
            codings.Add(factor with { Bands = Banding.Edges(numbers, bands) });
        if (!needsBands && mayBeCodes && varies && levels.Length > 0)
            codings.Add(factor with { Levels = levels, Other = Pool });
        return codings;
    }

    // Whole numbers that never repeat. Amounts have fractions, or round values that recur.
    private static bool IsSerialNumber(SurveyedColumn column)
    {
        const int fewestToTell = 1_000;
        return column.Filled >= fewestToTell
            && column.Counts.Count == column.Filled
            && column.Counts.Keys.All(value => value.All(char.IsAsciiDigit));
    }

    private string[] CommonLevels(SurveyedColumn column)
    {
        var fewest = Math.Max(FewestSurveyed, FewestLapses / lapses * column.Rows.Count);
        var common = column
            .Counts.Where(level => level.Value >= fewest && !IsReserved(level.Key))
            .OrderByDescending(level => level.Value)
            .Take(MostLevels)
            .Select(level => level.Key);
        return [.. NaturalOrder.Sort(common, level => level)];
    }

    private static bool IsReserved(string level) =>
        StudyPlan.Same(level, Pool) || StudyPlan.Same(level, FactorSettings.MissingLabel);
}
