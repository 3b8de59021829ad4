namespace LapsePipeline.Intake.Evidence;

/// <summary>The words by which a column tells kinds of exit apart.</summary>
internal static class ExitKinds
{
    private const int FewestRows = 5;

    // Where nearly everyone has left, any value would seem to be one of leavers alone.
    private const double MostChance = 0.001;

    /// <summary>The values that only leavers have.</summary>
    public static IEnumerable<string> In(SampledColumn column, Func<int, bool> hasLeft)
    {
        if (!column.IsCategory)
            return [];

        var shareLeft = Enumerable.Range(0, column.Cells.Length).Share(hasLeft);
        bool IsOfLeavers(IGrouping<string, int> rows) =>
            column.Has(rows.First())
            && rows.Count() >= FewestRows
            && rows.Share(hasLeft) >= SampledColumn.NearlyAll
            && Math.Pow(shareLeft, rows.Count()) < MostChance;

        return column.Values.Where(IsOfLeavers).Select(value => value.Key);
    }
}
