namespace LapsePipeline.Survival;

/// <summary>
/// How one factor's effects change with duration and with the month of the policy year. The levels
/// are coded by orthonormal contrasts, so the changes sum to zero and no level is treated
/// specially.
/// </summary>
internal sealed class FactorCurves
{
    private readonly List<int> _levels;
    private readonly int _curveSize;
    private readonly int _curves;
    private readonly int? _renewals;

    /// <param name="levels">Those in the fit: two or more.</param>
    public FactorCurves(
        PenalisedTerms terms,
        int factor,
        List<int> levels,
        Spline spline,
        bool hasRenewals
    )
    {
        Factor = factor;
        _levels = levels;
        _curveSize = spline.Size;
        _curves = terms.AddCurves(spline.Size, Contrasts);
        _renewals = hasRenewals ? terms.AddEffects(Contrasts * TimeSteps.MonthsInYear) : null;
    }

    public int Factor { get; }

    public int Contrasts => _levels.Count - 1;

    /// <summary>A group's weight on one contrast.</summary>
    public double Trait(int contrast, int[] levels) =>
        Helmert(contrast, _levels.IndexOf(levels[Factor]));

    /// <summary>The columns that a contrast multiplies in a step.</summary>
    /// <param name="basis">The spline at the step's duration.</param>
    public DesignRow Term(DesignRow.Builder row, int contrast, TimeStep step, DesignRow basis)
    {
        row.Add(_curves + contrast * _curveSize, basis);
        if (_renewals + step.Phase is { } renewal)
            row.Add(renewal + contrast * TimeSteps.MonthsInYear);
        return row.Finish();
    }

    // Contrast k sets level k + 1 against the mean of those before it.
    private static double Helmert(int contrast, int position)
    {
        var before = contrast + 1;
        if (position < 0 || position > before)
            return 0;

        var length = Math.Sqrt(before * (before + 1.0));
        return (position == before ? before : -1) / length;
    }
}
