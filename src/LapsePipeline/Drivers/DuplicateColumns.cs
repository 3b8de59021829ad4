using MathNet.Numerics.Statistics;

namespace LapsePipeline.Drivers;

/// <summary>
/// Tells whether a column says little that another does not. A number would otherwise gain over its
/// near copy, just by having its bands cut in other places.
/// </summary>
internal static class DuplicateColumns
{
    private const double LeastCorrelation = 0.95;
    private const double LeastExplained = 0.9;

    public static bool Repeats(CodedColumn column, CodedColumn original) =>
        RiseTogether(column.Column, original.Column)
        || ShareExplained(column, original) >= LeastExplained;

    // Spearman's correlation, where the two are filled for much the same policies.
    private static bool RiseTogether(SurveyedColumn column, SurveyedColumn original)
    {
        if (column.Ranks is null || original.Ranks is null)
            return false;

        var pairs = column
            .Ranks.Zip(original.Ranks)
            .Where(pair => double.IsFinite(pair.First + pair.Second))
            .ToList();
        var correlation = Correlation.Pearson(
            pairs.Select(pair => pair.First),
            pairs.Select(pair => pair.Second)
        );
        return pairs.Count >= LeastExplained * column.Filled
            && Math.Abs(correlation) >= LeastCorrelation;
    }

    // Goodman and Kruskal's λ: the share of wrong guesses at the level that the original saves.
    private static double ShareExplained(CodedColumn column, CodedColumn original)
    {
        var table = Array.ConvertAll(original.Policies, _ => new int[column.Policies.Length]);
        var codes = column.Codes;
        var originalCodes = original.Codes;
        for (var policy = 0; policy < codes.Length; policy++)
            table[originalCodes[policy]][codes[policy]]++;

        var wrongWithout = codes.Length - column.Policies.Max();
        var wrongWith = codes.Length - table.Sum(row => row.Max());
        return 1 - (double)wrongWith / wrongWithout;
    }
}
