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

    // Today's level is read mostly from the last year, and other exits from the last two.
    private const int RecentMonths = 12;
    private const int OtherExitMonths = 24;

    // One month's other exits are a one-off if they are so many, and so many times any other's.
    private const double FewestInOneOff = 10;
    private const double LeastShareInOneOff = 0.02;
    private const double OneOffOverNext = 5;

    // A group's hazards take a kilobyte, which a model of many groups cannot spare between uses.
    private const int MostGroupsToRemember = 1000;

    private readonly IReadOnlyList<CalendarGroup> _groups;
    private readonly CalendarHistory _history;
    private readonly LevelOutlook _outlook;
    private readonly Ahead _ahead;
    private readonly double _otherExitForce;
    private readonly CurveError _curveError;
    private readonly Lazy<List<CalendarEffect>> _effects;

    private CalendarModel(
        CalendarData data,
        CalendarTable table,
        CalendarFit fit,
        Ahead ahead,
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
        _outlook = history.Outlook.Widened(patternError);
        _ahead = ahead;
        _otherExitForce = OtherExitForce(table);
        _curveError = lender is null
            ? new CurveError(data, data.ShapeToRefit, Math.Min(recentMonths, table.Months))
            : new CurveError(data, refitted: null, table.Months);
        _effects = lender?._effects ?? new(() => history.Effects(Horizon));
        foreach (var group in _groups)
            Release(group);
    }

    /// <summary>The months that it looks ahead.</summary>
    internal int Horizon { get; }

    /// <summary>The months observed, oldest first, and then those to come.</summary>
    public IReadOnlyList<CalendarEffect> Effects => _effects.Value;

    /// <summary>
    /// How many of the last months fall away as incomplete data does. The level is taken from the
    /// months before them.
    /// </summary>
    public int IncompleteMonths => _history.IncompleteMonths;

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

        var ahead = new Ahead(data, fit, horizon);
        var history = CalendarHistory.Of(fit, ahead.ByMonth);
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
            new Ahead(part, fit, Horizon),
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
            _otherExitForce,
            _curveError
        );
        Release(_groups[group]);
        return new LapseProjection([projection], Horizon, _outlook);
    }

    private void Release(CalendarGroup group)
    {
        if (_groups.Count > MostGroupsToRemember)
            group.Hazards.Forget();
    }

    private static double OtherExitForce(CalendarTable table)
    {
        var months = table
            .Cells()
            .Where(cell => cell.Back < OtherExitMonths)
            .GroupBy(
                cell => cell.Back,
                (_, cells) => cells.Aggregate(default(CalendarCell), (sum, cell) => sum + cell.Cell)
            )
            .OrderByDescending(month => month.OtherExits / month.Exposed)
            .ToList();
        if (months is [var most, var next, ..] && IsOneOff(most, next))
            months.RemoveAt(0);

        var monthsInForce = months.Sum(month => month.Exposed - month.Lapses / 2);
        return monthsInForce > 0 ? months.Sum(month => month.OtherExits) / monthsInForce : 0;
    }

    // A block that was sold says nothing of the deaths to come.
    private static bool IsOneOff(CalendarCell month, CalendarCell next) =>
        month.OtherExits >= FewestInOneOff
        && month.OtherExits / month.Exposed
            > Math.Max(LeastShareInOneOff, OneOffOverNext * next.OtherExits / next.Exposed);
}
