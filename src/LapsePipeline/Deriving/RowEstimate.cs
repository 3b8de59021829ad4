using LapsePipeline.Deriving.Projection;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving;

/// <summary>Roughly how many rows a study will store, known before anything is fitted.</summary>
internal sealed class RowEstimate(GroupedBook book)
{
    private const int BytesInRow = 110;

    // Of experience on its three bases, of assumptions and of persistency.
    private const int RowsInYear = 6;

    private readonly StudyPlan _plan = book.Plan;
    private readonly int _intervals = Math.Max(1, book.Intervals.Holding(book.LastMonthObserved));
    private readonly int _years = book.LastMonthObserved / 12 + 1;

    /// <summary>Refuses a study that is past Study.RowLimit, and says what would help.</summary>
    public void RequireWithinLimit()
    {
        var limit = _plan.Study.RowLimit ?? Limits.ResultRows;
        var rows = Rows(_plan.Study.Detail);
        if (rows <= limit)
            return;

        var gigabytes = rows * BytesInRow / 1e9;
        var size = gigabytes < 0.1 ? "" : $" ({gigabytes:0.0} GB)";
        throw LapseException.Usage(
            $"This study would store about {rows:N0} rows{size}, and the limit is {limit:N0}. "
                + $"{Remedy(limit)}, or raise Study.RowLimit."
        );
    }

    private string Remedy(long limit)
    {
        const string Narrow = "Use fewer Study.SegmentBy columns, Study.Factors or Study.Models";
        if (_plan.Study.Detail == Detail.Summary)
            return Narrow;

        var ofSummary = Rows(Detail.Summary);
        return ofSummary <= limit
            ? $"Set Study.Detail to Summary, for about {ofSummary:N0}"
            : $"{Narrow}, with Study.Detail as Summary";
    }

    private long Rows(Detail detail) => book.Segments.Sum(segment => RowsOf(segment, detail));

    private long RowsOf(Segment segment, Detail detail)
    {
        var groups = _plan.Models.Select(model => GroupsOf(model, segment)).ToList();
        var kept = detail == Detail.Full ? groups : KeptInSummary(segment);
        var curves = kept.Sum() * (detail == Detail.Full ? _plan.Distributions.Length : 1);
        var cells = detail == Detail.Full ? segment.Cells.Length : 1;

        var ofCurve = 1 + _plan.Percentiles.Length + 2 * _plan.Months.Length + _intervals;
        var ofReported = RowsInYear * _years + 2 * _plan.Study.Forecast.Months;
        var lifeTables = groups.Sum() * _intervals;
        return lifeTables
            + curves * ofCurve
            + kept.Sum() * ofReported
            + MonthlyRows(kept)
            + CohortRows(segment, cells)
            + ProjectionRows(segment)
            + FactRows(segment, cells);
    }

    // No model is chosen yet, so the largest stands in for the one that will be.
    private List<long> KeptInSummary(Segment segment)
    {
        var byFactors = _plan.Models.ToLookup(
            model => model.Factors.Length > 1,
            model => GroupsOf(model, segment)
        );
        return [.. byFactors[false], byFactors[true].DefaultIfEmpty().Max()];
    }

    private long ProjectionRows(Segment segment)
    {
        if (!_plan.Clock.HasDates)
            return 0;

        var combinations = _plan.BasisFactors?.Aggregate(1.0, (product, at) =>
            product * book.Factors[at].Levels.Count
        );
        var columns = (long)Math.Min(combinations ?? 0, segment.Cells.Length);
        var years = (_plan.Study.Projection ?? new ProjectionSettings()).Years;
        return (1 + columns)
            * years
            * (Scenario.Standard.Count + (_plan.Study.Scenarios?.Length ?? 0));
    }

    // Each year of entry meets two calendar years in each policy year that it has reached.
    private long FactRows(Segment segment, long cells)
    {
        var hasFacts =
            _plan.Clock.HasDates && (segment.Label != Segment.All || book.Segments.Length == 1);
        var yearsObserved = Math.Min(_years, _plan.Clock.PeriodsObserved / 12 + 1);
        return hasFacts
            ? Math.Min(PoliciesOf(segment), cells * yearsObserved / 2 + cells) * _years
            : 0;
    }

    private long MonthlyRows(List<long> groups) =>
        _plan.Distributions.Any(law => StudyPlan.IsFlexible(law.Name))
            ? groups.Where(count => count <= ModelTable.MostListed).Sum() * book.LastMonthObserved
            : 0;

    private long CohortRows(Segment segment, long cells)
    {
        if (!_plan.Clock.HasDates)
            return 0;

        var entryMonthFactor = book.Factors[book.Factors.Own.Length];
        var cohorts = Math.Min(PoliciesOf(segment), cells * entryMonthFactor.Levels.Count);

        // On average an entry month has been followed through half of the intervals, unless
        // observation began later than that.
        var shareObserved = (double)_plan.Clock.PeriodsObserved / (book.LastMonthObserved + 1);
        return (long)(cohorts * (_intervals + 1) * Math.Min(0.5, shareObserved));
    }

    private long GroupsOf(ModelPlan model, Segment segment)
    {
        var combinations = model.Factors.Aggregate(1.0, (product, at) =>
            product * book.Factors[at].Levels.Count
        );
        var mostFilled = model.Factors.All(book.Factors.IsOwn)
            ? segment.Cells.Length
            : PoliciesOf(segment);
        return (long)(
            combinations <= ModelTable.MostListed
                ? combinations
                : Math.Min(combinations, mostFilled)
        );
    }

    private static long PoliciesOf(Segment segment) =>
        segment.Cells.Sum(cell => cell.Tally.Policies);
}
