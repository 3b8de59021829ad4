namespace LapsePipeline.Store.Loads;

/// <summary>
/// The warnings of loads that still bear on a book. A file with every policy in force puts right
/// whatever came before it, and a file of changes does not.
/// </summary>
internal static class StandingLoadWarnings
{
    /// <param name="standing">The loads that made the book, the latest first.</param>
    public static List<Warning> Of(IEnumerable<LoadReport> standing)
    {
        var warnings = new List<Warning>();
        var toldCodes = new HashSet<string>();
        foreach (var load in standing)
        {
            var own = load
                .Warnings.Concat(RowsSetAside(load))
                .Where(warning => !toldCodes.Contains(warning.Code))
                .ToList();
            warnings.AddRange(own);
            toldCodes.UnionWith(own.Select(warning => warning.Code));

            // Release 1.0 did not record it, so only its last load is heard.
            if (load.CoversBook != false)
                break;
        }

        return warnings;
    }

    private static IEnumerable<Warning> RowsSetAside(LoadReport load)
    {
        if (load.Rejected == 0)
            yield break;

        yield return new Warning(
            "rejected_rows",
            $"{load.Rejected:N0} of the {load.Rows:N0} rows of {load.File} were set aside. "
                + $"See 'lapse rejects {load.LoadId}'."
        );
    }
}
