namespace LapsePipeline.Survival;

/// <summary>
/// A book's own calendar: each past month's effect, and the outlook that follows.
/// </summary>
internal sealed class CalendarHistory
{
    private readonly MonthLevel[] _months;
    private readonly Lazy<double[]> _effectErrors;

    private CalendarHistory(
        CalendarFit fit,
        MonthLevel[] months,
        int incompleteMonths,
        LevelOutlook outlook
    )
    {
        Fit = fit;
        _months = months;
        _effectErrors = new(() => fit.EffectErrors(months));
        IncompleteMonths = incompleteMonths;
        Outlook = outlook;
        Dispersion = fit.Dispersion();
    }

    public CalendarFit Fit { get; }

    /// <inheritdoc cref="CalendarFit.Dispersion"/>
    public double Dispersion { get; }

    public required IReadOnlyList<SeriesEffect?> SeriesEffects { get; init; }

    public int Months => _months.Length;

    public int IncompleteMonths { get; }

    public LevelOutlook Outlook { get; }

    /// <summary>Null if no months have enough lapses to read a level from.</summary>
    /// <param name="weights">The lapses of each month to come at a multiplier of 1.</param>
    public static CalendarHistory? Of(
        CalendarFit fit,
        double[] weights,
        IReadOnlyList<OutsideSeries> outside
    )
    {
        var months = fit.Months();
        var series = new LevelSeries(months);
        if (series.Blocks.Count == 0)
            return null;

        SeasonEffect[] seasons =
        [
            .. Enumerable.Range(0, TimeSteps.MonthsInYear).Select(fit.Season),
        ];
        var regression = new SeriesRegression(outside, series.Blocks);
        var outlook = regression.Explains
            ? OutlookBeside(regression, months, seasons, weights)
            : LevelOutlook.Of(series, seasons, weights);
        return new CalendarHistory(fit, months, series.IncompleteMonths, outlook)
        {
            SeriesEffects = regression.Effects,
        };
    }

    /// <summary>The lapses that the fit expects to have been reported of a past month.</summary>
    public ExpectedLapses FittedIn(int back) =>
        new(_months[back].Fitted, _effectErrors.Value[back]);

    /// <summary>
    /// For each of the next twelve months: the last year's average level, in its season.
    /// </summary>
    public double[] LevelsOfLastYear()
    {
        var lastYear = _months.Skip(IncompleteMonths).Take(TimeSteps.MonthsInYear).ToList();
        var level =
            (lastYear.Sum(month => month.Actual) + 0.5) / lastYear.Sum(month => month.Ordinary);

        double InSeason(int ahead) =>
            level * Math.Exp(Fit.Season(CalendarLayout.SeasonOf(-1 - ahead)).Log);

        return [.. Enumerable.Range(0, TimeSteps.MonthsInYear).Select(InSeason)];
    }

    /// <summary>The months observed, oldest first, and then so many to come.</summary>
    public List<CalendarEffect> Effects(LevelOutlook outlook, int horizon)
    {
        var complete = _months[IncompleteMonths..];
        var withoutEffects = complete.Sum(month => month.Fitted * Math.Exp(-month.LogEffect));
        var average = complete.Sum(month => month.Fitted) / withoutEffects;

        CalendarEffect Past(int back)
        {
            var margin = LevelMargin.None.Widened(_effectErrors.Value[back]);
            return new CalendarEffect(
                -back,
                margin.Around(Math.Exp(_months[back].LogEffect) / average)
            );
        }

        CalendarEffect ToCome(int ahead) =>
            new(ahead + 1, outlook.During[ahead].Around(outlook.Multipliers[ahead] / average));

        return
        [
            .. Enumerable.Range(0, Months).Reverse().Select(Past),
            .. Enumerable.Range(0, horizon).Select(ToCome),
        ];
    }

    // What the series explain is taken out of the past, and put back into the months to come.
    private static LevelOutlook OutlookBeside(
        SeriesRegression regression,
        MonthLevel[] months,
        SeasonEffect[] seasons,
        double[] weights
    )
    {
        var rest = months.Select(
            (month, back) =>
                month with
                {
                    LogEffect = month.LogEffect - Math.Log(regression.MultipleIn(back)),
                }
        );
        return LevelOutlook
            .Of(new LevelSeries([.. rest]), seasons, weights)
            .Scaled(ahead => regression.MultipleIn(-1 - ahead))
            .Widened(regression.ErrorOver);
    }
}
