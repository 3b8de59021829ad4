namespace LapsePipeline.Survival;

/// <summary>
/// A forecast that allows for the calendar. It takes who lapses from the groups' curves, mends
/// their shape where the book's renewals and shocks ask for it, and starts from today's level of
/// lapses. Its limits allow for that level to move as it has before.
/// </summary>
public sealed class CalendarModel
{
    // With less than this, a calendar month cannot be told from a duration.
    private const int LeastMonths = 6;
    private const int LeastEntryMonths = 3;
    private const double LeastLapses = 20;

    // Today's level is read mostly from the last year.
    private const int RecentMonths = 12;

    // A group's hazards take a kilobyte, which a model of many groups cannot spare between uses.
    private const int MostGroupsToRemember = 1000;

    private readonly IReadOnlyList<CalendarGroup> _groups;
    private readonly CalendarHistory _history;
    private readonly ForecastPattern _ahead;
    private readonly RecentBook _recent;
    private readonly bool _isLent;
    private readonly CurveError _curveError;

    // The level alone, and with the errors that the forecast's pattern adds to it.
    private readonly LevelOutlook _level;
    private readonly LevelOutlook _outlook;

    private CalendarModel(
        CalendarData data,
        CalendarTable table,
        CalendarFit fit,
        ForecastPattern ahead,
        CalendarHistory history,
        CalendarModel? lender
    )
    {
        var recentMonths = lender is null ? RecentMonths + history.IncompleteMonths : 0;
        var patternVariance = fit.PatternVariance(ahead.FirstYearByDuration, recentMonths);
        var patternError = Math.Sqrt(history.Dispersion * patternVariance);

        Horizon = ahead.Horizon;
        _groups = [.. data.Groups];
        _history = history;
        _ahead = ahead;
        _recent = new RecentBook(table);
        _isLent = lender is not null;
        _level = history.Outlook;
        _outlook = _level.Widened(double.Hypot(patternError, _recent.ErrorOfSurge));
        _curveError = lender is null
            ? new CurveError(data, data.ShapeToRefit, Math.Min(recentMonths, table.Months))
            : new CurveError(data, refitted: null, table.Months);

        foreach (var group in _groups)
            Release(group);
    }

    private CalendarModel(CalendarModel model, Func<LevelOutlook, LevelOutlook> change)
    {
        Horizon = model.Horizon;
        _groups = model._groups;
        _history = model._history;
        _ahead = model._ahead;
        _recent = model._recent;
        _isLent = model._isLent;
        _curveError = model._curveError;
        _level = change(model._level);
        _outlook = change(model._outlook);
    }

    /// <summary>The months that it looks ahead.</summary>
    internal int Horizon { get; }

    /// <summary>The months observed, oldest first, and then those to come.</summary>
    public IReadOnlyList<CalendarEffect> Effects => field ??= _history.Effects(_level, Horizon);

    /// <summary>
    /// How many of the last months fall away as incomplete data does. The level is taken from the
    /// months before them.
    /// </summary>
    public int IncompleteMonths => _history.IncompleteMonths;

    /// <summary>
    /// For each of <see cref="CalendarData.Series"/>. Null for one that is constant, or is known for
    /// too few months. A model that was lent has its lender's.
    /// </summary>
    public IReadOnlyList<SeriesEffect?> SeriesEffects => _history.SeriesEffects;

    /// <summary>
    /// Null where the calendar cannot be told from duration: with under 6 months observed, under 20
    /// lapses, or lapses from fewer than 3 entry months.
    /// </summary>
    public static CalendarModel? Fit(CalendarData data, int horizon = 12)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(horizon);

        var table = new CalendarTable(data);
        var lapsed = table.Cells().Where(cell => cell.Cell.Lapses > 0).ToList();
        var isEnough =
            table.Months >= LeastMonths
            && lapsed.Sum(cell => cell.Cell.Lapses) >= LeastLapses
            && lapsed.DistinctBy(cell => cell.Month + cell.Back).Count() >= LeastEntryMonths;
        if (!isEnough || CalendarFit.Of(table, data.ShapeToRefit) is not { } fit)
            return null;

        var ahead = new ForecastPattern(data, fit, horizon);
        var history = CalendarHistory.Of(fit, ahead.ByMonth, data.Series);
        return history is null
            ? null
            : new CalendarModel(data, table, fit, ahead, history, lender: null);
    }

    /// <summary>
    /// For a thin part of this model's book: its own level and shape under this calendar. Null if
    /// it has had no lapse in the months observed.
    /// </summary>
    public CalendarModel? LendTo(CalendarData part)
    {
        ArgumentNullException.ThrowIfNull(part);
        if (part.Months > _history.Months)
            throw new ArgumentException("The part has more months than the book.", nameof(part));

        var table = new CalendarTable(part);
        var hasLapses = table.Cells().Any(cell => cell.Cell.Lapses > 0);
        if (!hasLapses || _history.Fit.LendTo(table) is not { } fit)
            return null;

        return new CalendarModel(
            part,
            table,
            fit,
            new ForecastPattern(part, fit, Horizon),
            _history,
            lender: this
        );
    }

    /// <param name="group">As <see cref="CalendarData.Add"/> numbered it.</param>
    public LapseProjection Project(int group)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(group);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(group, _groups.Count);

        var projection = new CalendarProjection(
            _groups[group],
            _ahead,
            _outlook.Multipliers,
            _recent.OtherExitForce,
            _curveError
        );
        Release(_groups[group]);
        return new LapseProjection([projection], Horizon, _outlook);
    }

    /// <summary>
    /// Its forecast of the next year, beside two simple ones. Null if nobody is in force.
    /// </summary>
    public RivalForecasts? Rivals()
    {
        var policies = _groups.Sum(group => group.Cohorts.Sum(cohort => cohort.InForce));
        if (policies <= 0)
            return null;

        double[][] levels = [_level.Multipliers, _history.LevelsOfLastYear()];
        var lapses = new double[levels.Length];
        foreach (var group in _groups)
        {
            for (var rival = 0; rival < levels.Length; rival++)
                lapses[rival] += CalendarProjection.FirstYear(
                    group,
                    _ahead,
                    levels[rival],
                    _recent.OtherExitForce
                );
            Release(group);
        }

        var (below, above) = _outlook.UpTo[LevelOutlook.MonthsToMedian - 1];
        var errorOfLevel = (below + above) / (2 * Estimate.Z);
        return new RivalForecasts
        {
            Calendar = lapses[0] / policies,
            SameLevel = lapses[1] / policies,
            SameRate = IncompleteMonths == 0 ? _recent.RateOfLastYear : null,
            StandardError = double.Hypot(errorOfLevel, 1 / Math.Sqrt(lapses[0] + 1)),
        };
    }

    /// <summary>
    /// The same model, with its level and limits as a combination with its rivals has them.
    /// </summary>
    public CalendarModel With(ForecastCombination combination)
    {
        ArgumentNullException.ThrowIfNull(combination);
        return new CalendarModel(this, outlook => outlook.With(combination));
    }

    /// <summary>The same model under a stress.</summary>
    /// <param name="multipleIn">Of the hazard in a month to come. The next is 1.</param>
    /// <param name="standardError">Of the log of that multiple.</param>
    public CalendarModel Stressed(Func<int, double> multipleIn, double standardError = 0)
    {
        ArgumentNullException.ThrowIfNull(multipleIn);
        return new CalendarModel(this, outlook =>
            outlook.Scaled(ahead => multipleIn(ahead + 1)).Widened(standardError)
        );
    }

    /// <summary>
    /// The lapses of a past month, once all are reported. Null for a month that was not fitted, and
    /// from a model that was lent.
    /// </summary>
    /// <param name="back">0 is the last month observed.</param>
    public ExpectedLapses? ExpectedIn(int back)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(back);
        if (_isLent || back >= _history.Months)
            return null;

        var reported = _history.FittedIn(back);
        return reported with { Lapses = reported.Lapses / _groups[0].ShareReported(back) };
    }

    private void Release(CalendarGroup group)
    {
        if (_groups.Count > MostGroupsToRemember)
            group.Hazards.Forget();
    }
}
