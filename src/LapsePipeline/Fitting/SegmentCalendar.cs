using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>The calendar model of a segment, on top of one fit's curves.</summary>
internal sealed class SegmentCalendar
{
    private readonly Dictionary<GroupTable, int> _groupNumbers;

    private SegmentCalendar(
        CalendarModel model,
        Dictionary<GroupTable, int> groupNumbers,
        bool isBorrowed
    )
    {
        Model = model;
        IsBorrowed = isBorrowed;
        _groupNumbers = groupNumbers;
    }

    public CalendarModel Model { get; }

    /// <summary>Whether the months' effects are those of the whole book.</summary>
    public bool IsBorrowed { get; }

    /// <summary>Null if the segment has too little history for one.</summary>
    /// <param name="lender">The whole book's, for a thin segment.</param>
    public static SegmentCalendar? Of(SegmentFits segment, Fit fit, SegmentCalendar? lender)
    {
        var plan = segment.Book.Plan;
        var monthsObserved = plan.Clock.PeriodsObserved - segment.Segment.MonthsBack;
        var data = new CalendarData(
            monthsObserved,
            segment.Everyone.ByCalendar().ShareAfterAnniversary()
        )
        {
            SharesReported = segment.Reporting?.Shares ?? [],
            Series =
            [
                .. (plan.Settings.SeriesValues ?? []).Select(series => SeenFrom(segment, series)),
            ],
        };
        var groupNumbers = new Dictionary<GroupTable, int>();
        foreach (var group in fit.Table.AllGroups.Where(group => group.Months.Count > 0))
            groupNumbers[group] = data.Add(
                fit.CurveOrFallback(group).Curve,
                group.ByCalendar().Cohorts()
            );

        var model = lender is null
            ? CalendarModel.Fit(data, segment.ForecastMonths)
            : lender.Model.LendTo(data);
        return model is null ? null : new SegmentCalendar(model, groupNumbers, lender is not null);
    }

    public SegmentCalendar With(ForecastCombination? combination) =>
        combination is null ? this : new(Model.With(combination), _groupNumbers, IsBorrowed);

    public SegmentCalendar Stressed(Func<int, double> multipleIn, double standardError) =>
        new(Model.Stressed(multipleIn, standardError), _groupNumbers, IsBorrowed);

    public LapseProjection Project(GroupTable group) => Model.Project(_groupNumbers[group]);

    // No value after the segment's own cut-off is used.
    private static OutsideSeries SeenFrom(SegmentFits segment, SeriesValues series)
    {
        var clock = segment.Book.Plan.Clock;
        double ValueIn(int back) =>
            series.In(clock.MonthOf(segment.Segment.MonthsBack + back)) ?? double.NaN;

        var lag = series.LagMonths;
        return new OutsideSeries(
            Past: [.. Enumerable.Range(lag, SeriesValues.MonthsUsed).Select(ValueIn)],
            Ahead: [.. Enumerable.Range(0, lag).Reverse().Select(ValueIn)]
        );
    }
}
