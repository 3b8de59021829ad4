using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>
/// A segment fitted at the run's cut-off, and again at up to five earlier ones for the records of
/// its forecast and its basis. A replay fits and chooses afresh, and sees nothing after its own cut-off.
/// </summary>
internal sealed class SegmentHistory
{
    private const int MostReplays = 5;

    // The whole book's replays, for those of thin segments to borrow from. A wide book keeps none.
    private readonly SegmentFits?[] _lenders;

    private readonly Dictionary<(string, int), double> _ratesOfYearAgo;

    /// <param name="replays">The latest first.</param>
    private SegmentHistory(SegmentFits now, Replayed[] replays, SegmentFits?[] lenders)
    {
        Now = now;
        Record = TrackRecord.Of(now, replays.Select(replay => replay.Forecast));
        BasisRecord = [.. replays.Reverse().SelectMany(replay => replay.Basis?.Record ?? [])];
        _ratesOfYearAgo = replays.FirstOrDefault()?.Basis?.Rates ?? [];
        _lenders = lenders;
    }

    public SegmentFits Now { get; }

    /// <summary>Of the forecast, the earliest first.</summary>
    public List<TrackRecordRow> Record { get; }

    /// <summary>Likewise.</summary>
    public List<BasisRecordRow> BasisRecord { get; }

    /// <summary>
    /// "all", whose cut-offs are fitted side by side because nothing else can start yet. Those of a
    /// wide book take turns, and today's is the last, so that only one is ever in memory.
    /// </summary>
    public static SegmentHistory OfWholeBook(GroupedBook book, CancellationToken cancellation)
    {
        var all = book.Segments[0];
        var fits = new SegmentFits?[1 + ReplayCount(book, all)];
        var replays = new Replayed[fits.Length - 1];
        var lendsReplays = book.Segments.Length > 1 && !book.IsWide;

        void FitAt(int years)
        {
            var atCutOff = new SegmentFits(book, YearsBack(all, years), whole: null, cancellation);
            if (years > 0)
                replays[years - 1] = Replayed.Of(atCutOff);
            fits[years] = years == 0 || lendsReplays ? atCutOff : null;
        }

        if (book.IsWide)
            Enumerable.Range(0, fits.Length).Reverse().ToList().ForEach(FitAt);
        else
            Parallelism.For(fits.Length, FitAt, cancellation);
        return new SegmentHistory(fits[0]!, replays, fits);
    }

    /// <summary>
    /// Of one of this book's segments. A thin one shares the book's track record.
    /// </summary>
    public SegmentHistory Of(Segment segment, CancellationToken cancellation)
    {
        if (segment == Now.Segment)
            return this;

        var book = Now.Book;
        Replayed ReplayAt(int years) =>
            Replayed.Of(
                new SegmentFits(book, YearsBack(segment, years), _lenders[years], cancellation)
            );

        var now = new SegmentFits(book, segment, Now, cancellation);
        var years = Enumerable.Range(1, now.IsThin ? 0 : ReplayCount(book, segment));
        return new SegmentHistory(now, [.. years.Select(ReplayAt)], lenders: []);
    }

    public double? RateOfYearAgo(string riskGroup, int policyYear) =>
        _ratesOfYearAgo.TryGetValue((riskGroup, policyYear), out var rate) ? rate : null;

    private static Segment YearsBack(Segment segment, int years) =>
        segment with
        {
            MonthsBack = years * Segment.MonthsBetweenReplays,
        };

    // Each needs a year of history before it.
    private static int ReplayCount(GroupedBook book, Segment segment)
    {
        if (!book.Plan.Clock.HasDates)
            return 0;

        var observed = book.MonthsOfHistory(segment);
        return Math.Clamp(observed / Segment.MonthsBetweenReplays - 1, 0, MostReplays);
    }

    /// <summary>What is kept of the fits at an earlier cut-off.</summary>
    private sealed record Replayed(Replay? Forecast, EarlierBasis? Basis)
    {
        public static Replayed Of(SegmentFits earlier) =>
            new(Replay.Of(earlier), EarlierBasis.Of(earlier));
    }
}
