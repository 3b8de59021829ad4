namespace LapsePipeline.Survival;

/// <summary>
/// The calendar model's regression: it parts what a book's lapses owe to duration, which will go on
/// as before, from what they owe to the calendar month, which has to be forecast.
/// </summary>
internal sealed class CalendarFit
{
    private readonly CalendarTable _table;
    private readonly CalendarLayout _layout;
    private readonly PenalisedFit _fit;

    // The part of the log pattern that is given and not fitted, by month since entry.
    private readonly Func<int, double> _given;

    private CalendarFit(
        CalendarTable table,
        CalendarLayout layout,
        PenalisedFit fit,
        Func<int, double> given
    )
    {
        _table = table;
        _layout = layout;
        _fit = fit;
        _given = given;
    }

    /// <summary>Null if there is no finite maximum.</summary>
    /// <param name="refitted">The shape to take out of the curves and fit afresh, if any.</param>
    public static CalendarFit? Of(CalendarTable table, CalendarHazards? refitted)
    {
        double Given(int month) => refitted is null ? 0 : -Math.Log(refitted.UpTo(month)[month]);

        var layout = new CalendarLayout(table, isBorrowed: false);
        var cells = new List<PenalisedCell>();
        var places = new List<CalendarDesign.Place>();
        foreach (var (month, back, cell) in table.Cells())
        {
            cells.Add(cell.ToFit(Given(month)));
            places.Add(new(month, back));
        }

        return Fit(table, layout, cells, places, Given);
    }

    /// <summary>
    /// For a part of this fit's book: how it departs from this pattern, under these months'
    /// effects. With those known, the cells of one duration can be pooled.
    /// </summary>
    public CalendarFit? LendTo(CalendarTable part)
    {
        var byMonth = new CalendarCell[part.Oldest + 1];
        foreach (var (month, _, cell) in Applied(part))
            byMonth[month] += cell;

        var layout = new CalendarLayout(part, isBorrowed: true);
        var cells = new List<PenalisedCell>();
        var places = new List<CalendarDesign.Place>();
        foreach (var (month, cell) in byMonth.Index().Where(pooled => pooled.Item.Exposed > 0))
        {
            cells.Add(cell.ToFit(given: 0));
            places.Add(new(month, Back: 0));
        }

        var row = new DesignRow.Builder();
        return Fit(part, layout, cells, places, month => LogPatternAt(row, month));
    }

    /// <summary>The log of what multiplies a curve's hazard, in the first so many months.</summary>
    public double[] LogPattern(int months)
    {
        var row = new DesignRow.Builder();
        return [.. Enumerable.Range(0, months).Select(month => LogPatternAt(row, month))];
    }

    /// <summary>Each month observed, by months back.</summary>
    public MonthLevel[] Months()
    {
        var actual = new double[_table.Months];
        var fitted = new double[_table.Months];
        foreach (var (_, back, cell) in Applied(_table))
        {
            actual[back] += cell.Lapses;
            fitted[back] += cell.Expected;
        }

        MonthLevel Month(int back) =>
            new()
            {
                Actual = actual[back],
                Fitted = fitted[back],
                LogEffect = LogEffect(back),
                LogSeason = Season(CalendarLayout.SeasonOf(back)).Log,
            };

        return [.. Enumerable.Range(0, _table.Months).Select(Month)];
    }

    public SeasonEffect Season(int season)
    {
        var column = _layout.SeasonColumn(season);
        var error = Math.Sqrt(_fit.Covariance.Variance(column));
        return new SeasonEffect(_fit.Parameters[column], error);
    }

    /// <summary>
    /// The standard error of each month's log effect against the average month's.
    /// </summary>
    public double[] EffectErrors(MonthLevel[] months)
    {
        var lapses = months.Sum(month => month.Fitted);
        var lessAverage = new double[_fit.Parameters.Length];
        foreach (var (back, month) in months.Index())
            _layout.EffectRow(back).AddTo(lessAverage, -month.Fitted / lapses);

        double ErrorOf(int back)
        {
            var contrast = (double[])lessAverage.Clone();
            _layout.EffectRow(back).AddTo(contrast, 1);
            return Math.Sqrt(_fit.Covariance.VarianceOf(contrast));
        }

        return [.. Enumerable.Range(0, months.Length).Select(ErrorOf)];
    }

    /// <summary>
    /// The variance of the log pattern over the lapses to come, against that over the last months'.
    /// An error that the two share is made up for by the level read from those months.
    /// </summary>
    /// <param name="toCome">The lapses to come, by month since entry.</param>
    /// <param name="recentMonths">0 if the level is not read from this book.</param>
    public double PatternVariance(double[] toCome, int recentMonths)
    {
        var recent = new double[_table.Oldest + 1];
        foreach (var (month, _, cell) in _table.Cells().Where(cell => cell.Back < recentMonths))
            recent[month] += cell.Expected;

        var contrast = new double[_fit.Parameters.Length];
        AddAverageRow(contrast, toCome, sign: 1);
        AddAverageRow(contrast, recent, sign: -1);
        return _fit.Covariance.VarianceOf(contrast);
    }

    /// <summary>
    /// How many times more the cells scatter about the fit than chance would make them, and 1 at
    /// least. It is well above 1 where policies that were sold together also leave together.
    /// </summary>
    public double Dispersion()
    {
        var squaredErrors = 0.0;
        var chanceVariance = 0.0;
        foreach (var (_, _, cell) in Applied(_table))
        {
            squaredErrors += Math.Pow(cell.Lapses - cell.Expected, 2);
            chanceVariance += cell.Expected * (1 - cell.Expected / cell.Exposed);
        }

        return Math.Max(1, squaredErrors / chanceVariance);
    }

    private static double Rate(double logHazard) => -Accurate.ExpM1(-Math.Exp(logHazard));

    private static CalendarFit? Fit(
        CalendarTable table,
        CalendarLayout layout,
        List<PenalisedCell> cells,
        List<CalendarDesign.Place> places,
        Func<int, double> given
    )
    {
        var lapses = cells.Sum(cell => cell.Lapses);
        var lapsesAtOffsets = cells.Sum(cell => cell.Exposed * Math.Exp(cell.Offset));
        var start = layout.Flat(Math.Log(lapses / lapsesAtOffsets));
        var design = layout.DesignOf([.. places]);
        var fit = new PenalisedRegression([.. cells], design, layout.Terms).Fit(start);
        return fit is null ? null : new CalendarFit(table, layout, fit, given);
    }

    /// <summary>A table's cells, with the lapses that this fit expects of them.</summary>
    private IEnumerable<(int Month, int Back, CalendarCell Cell)> Applied(CalendarTable table)
    {
        var logPattern = LogPattern(table.Oldest + 1);
        var logEffects = Enumerable.Range(0, table.Months).Select(LogEffect).ToArray();
        foreach (var (month, back, cell) in table.Cells())
        {
            var rate = Rate(cell.LogHazard + logPattern[month] + logEffects[back]);
            yield return (month, back, cell with { Expected = cell.Exposed * rate });
        }
    }

    private double LogPatternAt(DesignRow.Builder row, int month) =>
        _given(month) + _layout.PatternRow(row, month).Dot(_fit.Parameters);

    private double LogEffect(int back) => _layout.EffectRow(back).Dot(_fit.Parameters);

    private void AddAverageRow(double[] total, double[] weights, int sign)
    {
        var sum = weights.Sum();
        var row = new DesignRow.Builder();
        foreach (var (month, weight) in weights.Index().Where(weight => weight.Item > 0))
            _layout.PatternRow(row, month).AddTo(total, sign * weight / sum);
    }
}
