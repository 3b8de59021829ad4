using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>Every model of a study fitted to one segment, and the choice among them.</summary>
internal sealed class SegmentFits
{
    private readonly SortedDictionary<int[], ModelTable> _tables = new(Level.GroupOrder);
    private readonly Dictionary<LifetimeDistribution, Lazy<SurvivalModel>> _overallModels;
    private readonly SegmentFits? _lender;
    private readonly SegmentCalendar? _chosenCalendar;

    // Each is set once, by LearnFrom.
    private IReadOnlyList<ForecastTrial> _trials = [];
    private ForecastCombination? _combination;

    private SegmentFits(
        GroupedBook book,
        Segment segment,
        SegmentFits? whole,
        CancellationToken cancellation
    )
    {
        Book = book;
        Segment = segment;
        Overall = TableFor([]);
        Grain = whole?.Grain ?? OwnGrain();
        _lender =
            whole is not null && ThinSegment.Borrows(MonthlyLapses, whole.MonthlyLapses)
                ? whole
                : null;
        CheckEstimator();
        _overallModels = book.Plan.Distributions.ToDictionary(
            distribution => distribution,
            distribution => new Lazy<SurvivalModel>(() => FitOverall(distribution))
        );
        Fits = FitAll(cancellation);
        Selection = new ModelSelection(Fits, CellsToCompareOn(), book.Plan.Study.Forecast);
        Chosen?.IsChosen = true;
        _chosenCalendar = Chosen is null ? null : NewCalendar(Chosen);
        Rivals = IsThin ? null : _chosenCalendar?.Model.Rivals();
    }

    public GroupedBook Book { get; }

    public Segment Segment { get; }

    public bool HasDates => Book.Plan.Clock.HasDates;

    /// <summary>The table without factors, whether or not the study has such a model.</summary>
    public ModelTable Overall { get; }

    public GroupTable Everyone => Overall.Groups[0];

    /// <summary>
    /// The months to which the book's dates are known: see <see cref="DateGrain"/>.
    /// </summary>
    public int Grain { get; }

    /// <summary>A thin segment has too few lapses to show its own.</summary>
    public LapseTiming Timing =>
        field ??= _lender?.Timing ?? LapseTiming.Of(Segment.Months, Book.Plan.Clock);

    public IReadOnlyList<Fit> Fits { get; }

    public ModelSelection Selection { get; }

    public Fit? Chosen => Selection.Chosen;

    /// <summary>The positions of the chosen model's factors, apart from the time of entry.</summary>
    public int[] ChosenFactors => [.. Chosen?.Plan.Factors.Where(Book.Factors.IsOwn) ?? []];

    /// <summary>The chosen model's forecast of the next year, beside simple ones.</summary>
    public RivalForecasts? Rivals { get; }

    /// <summary>How many of the last months fall away as incomplete data does.</summary>
    public int IncompleteMonths => _chosenCalendar?.Model.IncompleteMonths ?? 0;

    /// <summary>Null if all of its lapses seem to have been reported.</summary>
    public RecentReporting? Reporting => Book.Tally.LateReports?.At(Segment.MonthsBack);

    public IEnumerable<ModelTable> Tables => _tables.Values;

    /// <summary>Whether it borrows its shape and calendar from "all".</summary>
    public bool IsThin => _lender is not null;

    /// <summary>For how many periods up to the run's cut-off its policies were observed.</summary>
    public int MonthsOfHistory => Book.MonthsOfHistory(Segment);

    public int ForecastMonths =>
        Segment.IsBacktest ? Segment.MonthsBetweenBacktests : Book.Plan.Study.Forecast.Months;

    /// <summary>The end of the last interval observed.</summary>
    public int LastBoundary => EndOf(Everyone.Rows);

    private long MonthlyLapses => Everyone.Monthly.Lapses;

    /// <summary>
    /// Builds each model's table, fits it under each distribution, and chooses one fit.
    /// </summary>
    /// <param name="whole">The fits of "all" at the same cut-off, unless this is that segment.</param>
    public static SegmentFits FitAndChoose(
        GroupedBook book,
        Segment segment,
        SegmentFits? whole,
        CancellationToken cancellation
    ) => new(book, segment, whole, cancellation);

    /// <summary>
    /// The end of the data that a fit has seen. Past it, its figures are extrapolated.
    /// </summary>
    public int LastMonthOf(Fit fit) => LastMonth(fit.IsByMonth);

    /// <summary>
    /// One curve for the whole segment, whether or not the study has such a model.
    /// </summary>
    public SurvivalModel OverallModel(LifetimeDistribution distribution) =>
        _overallModels[distribution].Value;

    public FitScope ScopeOf(Fit fit) => new(LastMonthOf(fit), Grain, Timing);

    public FitScope ScopeOfOverall(LifetimeDistribution distribution) =>
        new(LastMonth(StudyPlan.IsFlexible(distribution.Name)), Grain, Timing);

    /// <summary>Null if the segment has too little history for a calendar.</summary>
    public SegmentCalendar? CalendarOf(Fit fit)
    {
        if (fit == Chosen)
            return _chosenCalendar?.With(_combination);

        var calendar = NewCalendar(fit);
        return calendar?.With(Combine(calendar.Model.Rivals()));
    }

    /// <summary>
    /// From now on, its forecasts are combined with their rivals by how each did at earlier cut-offs.
    /// A thin segment follows the whole book, which must have learnt first.
    /// </summary>
    public void LearnFrom(IReadOnlyList<ForecastTrial> trials)
    {
        _trials = trials;
        _combination = Combine(Rivals);
    }

    private static int EndOf(LifeTableRow[] rows) => rows.Length == 0 ? 0 : (int)rows[^1].To;

    private int LastMonth(bool isByMonth) =>
        isByMonth ? EndOf(Everyone.Monthly.Rows) : LastBoundary;

    private int OwnGrain() =>
        HasDates
            ? DateGrain.Of(Segment.Months, Segment.MonthsBack)
            : DateGrain.OfDurations(Segment.Months);

    private ForecastCombination? Combine(RivalForecasts? rivals) =>
        _lender?._combination ?? (rivals is null ? null : ForecastCombination.Of(rivals, _trials));

    private SegmentCalendar? NewCalendar(Fit fit) =>
        HasDates ? SegmentCalendar.Of(this, fit, _lender?._chosenCalendar) : null;

    // Renewals show only month by month. But where dates are coarse, their rounding would show too.
    private Intervals CellsToCompareOn()
    {
        if (!Fits.Any(fit => fit.IsByMonth && fit.IsFitted))
            return Book.Intervals;
        return Grain == 1 ? Intervals.Monthly : Intervals.Every(Grain);
    }

    private void CheckEstimator()
    {
        var hasOtherExits = Everyone.Rows.Any(row => row.OtherExits > 0);
        if (Book.Plan.Study.Estimator == Estimator.Constrained && hasOtherExits)
        {
            throw LapseException.Usage(
                "Study.Estimator is Constrained, which cannot allow for other exits, and the data "
                    + "has some. Use \"Estimator\": \"Newton\"."
            );
        }
    }

    private List<Fit> FitAll(CancellationToken cancellation)
    {
        var fits = new List<Fit>();
        foreach (var plan in Book.Plan.Models)
        {
            var table = TableFor(plan.Factors);
            foreach (var distribution in Book.Plan.Distributions)
            {
                cancellation.ThrowIfCancellationRequested();
                var key = new ModelKey(Segment.Label, plan.Name, distribution.Name);
                var model = FitModel(table, plan, distribution);
                fits.Add(new Fit(key, plan, table, model, _overallModels[distribution]));
            }
        }

        return fits;
    }

    private SurvivalModel FitModel(
        ModelTable table,
        ModelPlan plan,
        LifetimeDistribution distribution
    )
    {
        if (Book.Plan.IsFittedByMonth(plan, distribution.Name) && table.HasTooManyMonths())
        {
            return SurvivalModel.Declined(
                distribution,
                $"The table has too many cells for {distribution.Name}. "
                    + "Use fewer factors or levels in one model."
            );
        }

        var ofWhole = _lender?.Fits.First(fit =>
            fit.Plan == plan && fit.Model.Distribution == distribution
        );
        var specification =
            Segment.IsBacktest || table.HasMoves ? plan.ByNewton : plan.Specification;
        return SurvivalModel.Fit(
            table.DataFor(distribution),
            ThinSegment.Around(distribution, ofWhole?.Model),
            specification
        );
    }

    // Most studies have a model without factors, and then it need not be fitted twice.
    private SurvivalModel FitOverall(LifetimeDistribution distribution)
    {
        var isByNewton = Book.Plan.Study.Estimator == Estimator.Newton;
        var same = Fits.FirstOrDefault(fit =>
            fit.Table == Overall && fit.Model.Distribution == distribution
        );
        if (same is not null && isByNewton)
            return same.Model;

        var around = ThinSegment.Around(distribution, _lender?.OverallModel(distribution));
        return SurvivalModel.Fit(Overall.DataFor(distribution), around);
    }

    private ModelTable TableFor(int[] factors)
    {
        if (!_tables.ContainsKey(factors))
            _tables[factors] = new ModelTable(Book, Segment, factors);
        return _tables[factors];
    }
}
