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

        var ofSummary = Rows(Detail.Summary);
        var remedy =
            ofSummary <= limit
                ? $"Set Study.Detail to Summary, for about {ofSummary:N0}"
                : "Use fewer Study.SegmentBy columns, Study.Factors or Study.Models, "
                    + "with Study.Detail as Summary";
        throw LapseException.Usage(
            $"This study would store about {rows:N0} rows ({rows * BytesInRow / 1e9:0.0#} GB), "
                + $"and the limit is {limit:N0}. {remedy}, or raise Study.RowLimit."
        );
    }

    public long Rows(Detail detail) => book.Segments.Sum(segment => RowsOf(segment, detail));

    private long RowsOf(Segment segment, Detail detail)
    {
        var groups = Array.ConvertAll(_plan.Models, model => GroupsOf(model, segment));
        var ofCurve = 1 + _plan.Percentiles.Length + 2 * _plan.Months.Length + _intervals;
        var ofReported = RowsInYear * _years + 2 * _plan.Study.Forecast.Months;
        var lifeTables = groups.Sum() * _intervals;
        if (detail == Detail.Summary)
        {
            var kept = groups.Where(count => count <= ModelTable.MostListed).Sum();
            return lifeTables + kept * (ofCurve + ofReported) + CohortRows(segment, cells: 1);
        }

        var curves = groups.Sum() * _plan.Distributions.Length * ofCurve;
        var reported = groups.Sum() * ofReported;
        var byMonth = _plan.Distributions.Any(law => StudyPlan.IsFittedByMonth(law.Name))
            ? groups.Where(count => count <= ModelTable.MostListed).Sum() * book.LastMonthObserved
            : 0;
        return lifeTables + curves + reported + byMonth + CohortRows(segment, segment.Cells.Length);
    }

    // On average an entry month has been followed through half of the intervals.
    private long CohortRows(Segment segment, long cells)
    {
        var entryMonths = book.Factors[book.Factors.Own.Length].Levels.Count;
        return Math.Min(PoliciesOf(segment), cells * entryMonths) * (_intervals + 1) / 2;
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
