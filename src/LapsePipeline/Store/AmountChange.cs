namespace LapsePipeline.Store;

/// <summary>How far the amounts moved, in the rows in which they did.</summary>
internal sealed class AmountChange
{
    private const double MostIndexation = 1.5;

    // No indexation or part surrender does this to most of a book. Cents and thousands do more.
    private const double LeastChangeOfUnit = 5;

    /// <summary>By more than an indexation would move them, or to nothing.</summary>
    public long Moved { get; private set; }

    /// <summary>As far as a change of unit would move them, or to nothing.</summary>
    public long Rescaled { get; private set; }

    public static bool IsChangeOfUnit(double before, double after) =>
        !IsWithin(LeastChangeOfUnit, before, after);

    /// <summary>False if the number has gone, or has changed its sign.</summary>
    public static bool IsWithin(double factor, double before, double after) =>
        before == after
        || (after / before < factor && before / after < factor && before * after > 0);

    public void Add(double before, double after)
    {
        // An amount that was nothing is only now being filled in.
        if (before == 0)
            return;

        if (!IsWithin(MostIndexation, before, after))
            Moved++;
        if (IsChangeOfUnit(before, after))
            Rescaled++;
    }
}
