using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Monitoring;

/// <summary>
/// Compares a run with the one at the previous cut-off: the lapses since then against its forecast,
/// and the medians and indices of its chosen models.
/// </summary>
internal sealed class Drift
{
    private readonly ResultStore _store;
    private readonly Run _previous;
    private readonly StudyPlan _before;

    private Drift(ResultStore store, Run previous, DateOnly cutOff)
    {
        _store = store;
        _previous = previous;
        _before = previous.Plan();
        FollowUp = FollowUp.Between(previous.CutOffDate(), cutOff, _before.Study.Forecast.Months);
    }

    /// <summary>The whole months since that run. It must be the tally's first follow-up.</summary>
    public FollowUp FollowUp { get; }

    /// <summary>
    /// Against the run at the latest earlier cut-off that is at least a month back, or else at any
    /// earlier one. Null if there is none.
    /// </summary>
    /// <param name="runs">The latest first.</param>
    public static Drift? Since(ResultStore store, IEnumerable<Run> runs, DateOnly cutOff)
    {
        bool IsMonthBack(Run run) => FollowUp.Between(run.CutOffDate(), cutOff, 1).Months == 1;

        var earlier = runs.Where(run => run.CutOffDate() < cutOff).ToList();
        var previous = earlier.Find(IsMonthBack) ?? earlier.FirstOrDefault();
        return previous is null ? null : new Drift(store, previous, cutOff);
    }

    /// <summary>
    /// Today's rows, then the comparisons, then warnings of those that are flagged.
    /// </summary>
    public IEnumerable<IResultRow> After(GroupedBook book, IEnumerable<IResultRow> current)
    {
        var plans = new PlanComparison(_before, book.Plan);
        var chosen = ChosenBefore(book, plans);
        var sameModels = chosen
            .Select(pair => pair.Key)
            .Where(key => plans.HasSameModel(key.Model));
        var estimates = new EstimateDrift(
            _store,
            _previous,
            [.. sameModels],
            plans.IndexMonth(),
            book.Plan.Study.MaterialChange
        );
        foreach (var row in current)
        {
            estimates.Notice(row);
            yield return row;
        }

        var lapses = new LapseDrift(_store, _previous, book, plans);
        List<DriftRow> moves = [.. lapses.Rows(chosen), .. estimates.Rows()];
        var flagged = moves
            .Where(row => row.IsFlagged)
            .GroupBy(row => (row.Key.Segment, row.Measure));
        var warnings = flagged.Select(alike => WarningFor([.. alike]));
        foreach (var row in moves.Concat<IResultRow>(warnings))
            yield return row;
    }

    private List<(Segment Segment, ModelKey Key)> ChosenBefore(
        GroupedBook book,
        PlanComparison plans
    )
    {
        var chosen = _store
            .Rows<ModelRow>(_previous.RunId)
            .Where(model => model.IsChosen)
            .ToDictionary(model => model.Key.Segment, model => model.Key);
        return
        [
            .. book
                .Segments.Where(segment => segment.Label == Segment.All || plans.HasSameSegments)
                .Where(segment => chosen.ContainsKey(segment.Label))
                .Select(segment => (segment, chosen[segment.Label])),
        ];
    }

    // Everyone's move speaks for its groups' moves. Failing that, the largest does.
    private WarningRow WarningFor(List<DriftRow> alike)
    {
        var row = alike
            .OrderByDescending(move =>
                move.RiskGroup == GroupedBook.Baseline && move.Measure == DriftMeasure.Lapses
            )
            .ThenByDescending(move => Math.Abs(move.Change ?? 0))
            .First();
        var since = _previous.CutOff;
        var what = row.Measure switch
        {
            DriftMeasure.Lapses =>
                $"{row.Actual:N0} lapses in the {row.Months} month(s) after {since}, "
                    + $"against a forecast of {row.Expected:N0}",
            DriftMeasure.MedianMonths =>
                $"the median moved from {Figures.Months(row.Expected, "0.0")} to "
                    + $"{Figures.Months(row.Actual, "0.0")} months since {since}",
            _ => $"the index at {row.Months} months moved from {row.Expected:0.00} "
                + $"to {row.Actual:0.00} since {since}",
        };

        var isEveryone = row is { RiskGroup: GroupedBook.Baseline, Measure: DriftMeasure.Lapses };
        var who = isEveryone ? "all policies" : row.RiskGroup;
        var others = alike.Count > 1 ? $", and {alike.Count - 1} more group(s) moved" : "";
        var message = $"{who}: {what} ({row.Change * 100:+0;-0}%){others}.";
        return new WarningRow(row.Key.Segment, $"drift_{Json.Name(row.Measure)}", message);
    }
}
