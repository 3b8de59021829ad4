using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>
/// A segment fitted at the run's cut-off, and again at up to five earlier ones for the records of
/// its forecast and its basis. A back-test fits and chooses afresh, and sees nothing after its own cut-off.
/// </summary>
internal sealed class SegmentHistory
{
    private const int MostBacktests = 5;

    // The whole book's back-tests, for those of thin segments to borrow from. A wide book keeps none.
    private readonly SegmentFits?[] _lenders;

    private readonly Dictionary<(string, int), double> _ratesOfYearAgo;

    /// <param name="backtests">The latest first.</param>
    private SegmentHistory(
        SegmentFits now,
        LateLapses late,
        Backtested[] backtests,
        SegmentFits?[] lenders
    )
    {
        Now = now;
        Late = late;
        Record = TrackRecord.Of(now, backtests.Select(backtest => backtest.Forecast), late);
        IEnumerable<BasisRecordRow> RecordOf(Backtested backtest, int yearsSince) =>
            (backtest.Basis?.Record ?? []).Select(trial =>
                trial.Completed(late.Completion(12 * yearsSince, trial.Months))
            );

        BasisRecord = [.. backtests.Select(RecordOf).Reverse().SelectMany(record => record)];
        _ratesOfYearAgo = backtests.FirstOrDefault()?.Basis?.Rates ?? [];
        _lenders = lenders;
    }

    public SegmentFits Now { get; }

    public LateLapses Late { get; }

    /// <summary>Of the forecast, the earliest first.</summary>
    public List<TrackRecordRow> Record { get; }

    /// <summary>Likewise.</summary>
    public List<BasisRecordRow> BasisRecord { get; }

    /// <summary>
    /// "all", whose cut-offs are fitted side by side because nothing else can start yet. Those of a
    /// wide book take turns, and today's is the last, so that only one is ever in memory.
    /// </summary>
    /// <param name="withBasis">If not, the back-tests are of the forecast alone.</param>
    public static SegmentHistory FitWholeBook(
        GroupedBook book,
        bool withBasis,
        CancellationToken cancellation
    )
    {
        var all = book.Segments[0];
        var backtests = BacktestCount(book, all);

        Fitted FitAt(int years) =>
            Fitted.Of(FitsBack(book, all, years, whole: null, cancellation), withBasis);

        if (book.IsWide)
            return InTurn(backtests, FitAt, lendsBacktests: false);

        var fitted = new Fitted[1 + backtests];
        Parallelism.For(fitted.Length, years => fitted[years] = FitAt(years), cancellation);
        return InTurn(backtests, years => fitted[years], lendsBacktests: book.Segments.Length > 1);
    }

    /// <summary>
    /// Of one of this book's segments. A thin one shares the book's track record.
    /// </summary>
    public SegmentHistory FitSegment(
        Segment segment,
        bool withBasis,
        CancellationToken cancellation
    )
    {
        if (segment == Now.Segment)
            return this;

        var book = Now.Book;
        var now = SegmentFits.FitAndChoose(book, segment, Now, cancellation);

        Fitted FitAt(int years) =>
            Fitted.Of(
                years == 0 ? now : FitsBack(book, segment, years, _lenders[years], cancellation),
                withBasis
            );

        return InTurn(now.IsThin ? 0 : BacktestCount(book, segment), FitAt, lendsBacktests: false);
    }

    public double? RateOfYearAgo(string riskGroup, int policyYear) =>
        _ratesOfYearAgo.TryGetValue((riskGroup, policyYear), out var rate) ? rate : null;

    // The earliest first, since each forecast learns from the back-tests before it.
    private static SegmentHistory InTurn(
        int backtestCount,
        Func<int, Fitted> yearsBack,
        bool lendsBacktests
    )
    {
        var backtests = new List<Backtested>();
        var lenders = new SegmentFits?[1 + MostBacktests];
        for (var years = backtestCount; ; years--)
        {
            var (fits, basis) = yearsBack(years);
            var late = years == 0 ? new LateLapses(fits) : null;
            fits.LearnFrom(
                ForecastBacktest.Trials(backtests.Select(backtest => backtest.Forecast), fits, late)
            );
            if (late is not null)
                return new SegmentHistory(fits, late, [.. backtests], lenders);

            backtests.Insert(0, new Backtested(ForecastBacktest.Of(fits), basis));
            lenders[years] = lendsBacktests ? fits : null;
        }
    }

    private static SegmentFits FitsBack(
        GroupedBook book,
        Segment segment,
        int years,
        SegmentFits? whole,
        CancellationToken cancellation
    )
    {
        var monthsBack = years * Segment.MonthsBetweenBacktests;
        var asKnown = book.AsKnownAt(monthsBack);
        var then =
            asKnown == book
                ? segment
                : asKnown.Segments.First(same => same.Label == segment.Label).Counted();
        return SegmentFits.FitAndChoose(
            asKnown,
            then with
            {
                MonthsBack = monthsBack,
            },
            whole,
            cancellation
        );
    }

    // Each needs a year of history before it.
    private static int BacktestCount(GroupedBook book, Segment segment)
    {
        if (!book.Plan.Clock.HasDates)
            return 0;

        var observed = book.MonthsOfHistory(segment);
        return Math.Clamp(observed / Segment.MonthsBetweenBacktests - 1, 0, MostBacktests);
    }

    /// <summary>What is kept of the fits at an earlier cut-off.</summary>
    private sealed record Backtested(ForecastBacktest? Forecast, EarlierBasis? Basis);

    /// <summary>The work of one cut-off that needs no other's.</summary>
    private sealed record Fitted(SegmentFits Fits, EarlierBasis? Basis)
    {
        public static Fitted Of(SegmentFits fits, bool withBasis) =>
            new(fits, withBasis && fits.Segment.IsBacktest ? EarlierBasis.Of(fits) : null);
    }
}
