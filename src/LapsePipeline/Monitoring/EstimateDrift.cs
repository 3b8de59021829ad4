using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Results;
using LapsePipeline.Survival;

namespace LapsePipeline.Monitoring;

/// <summary>
/// Sets today's medians and indices against an earlier run's. The two estimates share most of their
/// data, so no test applies. A move counts if it is material and leaves the old limits.
/// </summary>
/// <param name="keys">The fits to compare.</param>
internal sealed class EstimateDrift(
    ResultStore store,
    Run previous,
    IReadOnlyList<ModelKey> keys,
    int indexMonth,
    double materialChange
)
{
    private readonly HashSet<ModelKey> _compared = [.. keys];
    private readonly List<IResultRow> _today = [];

    private StoredModels ModelsBefore => field ??= new StoredModels(store, previous);

    /// <summary>Keeps a row of today's run, if it is one to compare.</summary>
    public void Notice(IResultRow row)
    {
        var key = row switch
        {
            LifetimeRow lifetime => lifetime.Key,
            IndexRow index when index.Month == indexMonth => index.Key,
            _ => null,
        };
        if (key is not null && _compared.Contains(key))
            _today.Add(row);
    }

    public IEnumerable<DriftRow> Rows()
    {
        var today = FiguresIn(_today).ToDictionary();
        foreach (var key in keys)
        {
            IResultRow[] stored =
            [
                .. store.Rows<LifetimeRow>(previous.RunId, key: key),
                .. store.Rows<IndexRow>(previous.RunId, key: key),
            ];
            foreach (var (figure, before) in FiguresIn(stored))
            {
                if (before is not { Value: > 0 } || today.GetValueOrDefault(figure) is not { } now)
                    continue;

                // From one number that means nothing to another is no move.
                if (!MeansNothing(figure, before) || !MeansNothing(figure, now))
                    yield return Move(figure, before, now.Value);
            }
        }
    }

    private static bool MeansNothing(Figure figure, Estimate estimate) =>
        figure.Measure == DriftMeasure.MedianMonths
            ? Figures.InWords(estimate) is not null
            : Figures.IsTooUncertain(estimate);

    private IEnumerable<(Figure Figure, Estimate? Estimate)> FiguresIn(IEnumerable<IResultRow> rows)
    {
        foreach (var row in rows)
        {
            if (row is LifetimeRow lifetime)
                yield return (
                    new Figure(lifetime.Key, lifetime.RiskGroup, DriftMeasure.MedianMonths),
                    lifetime.MedianMonths
                );
            if (
                row is IndexRow { RiskGroup: not GroupedBook.Baseline } index
                && index.Month == indexMonth
            )
                yield return (
                    new Figure(index.Key, index.RiskGroup, DriftMeasure.LapseIndex),
                    index.LapseIndex
                );
        }
    }

    private DriftRow Move(Figure figure, Estimate before, double now)
    {
        var change = now / before.Value - 1;
        var leavesLimits = now < before.Lower || now > before.Upper;
        return new DriftRow
        {
            Key = figure.Key,
            RiskGroup = figure.RiskGroup,
            PreviousRunId = previous.RunId,
            Measure = figure.Measure,
            Months = figure.Measure == DriftMeasure.LapseIndex ? indexMonth : null,
            Expected = before.Value,
            Actual = now,
            Change = change,
            PValue = null,
            IsFlagged =
                leavesLimits
                && Math.Abs(change) >= materialChange
                && !OnlySteppedOverRenewal(figure, now),
        };
    }

    // Where lapses bunch at renewals, a curve that barely moves can send its median a year on. Then
    // the old curve too stood near a half in the month of the new median.
    private bool OnlySteppedOverRenewal(Figure figure, double median)
    {
        if (
            figure.Measure != DriftMeasure.MedianMonths
            || !StudyPlan.IsFlexible(figure.Key.Distribution)
        )
            return false;

        var curve = ModelsBefore.Restore(figure.Key).CurveOf(figure.RiskGroup);
        double? ShareOfMedianHazard(double month) =>
            curve.Survival(month) is { } survival ? -Math.Log2(survival.Value) : null;

        var monthOpens = Math.Floor(median);
        return ShareOfMedianHazard(monthOpens) < 1 + materialChange
            && ShareOfMedianHazard(monthOpens + 1) > 1 - materialChange;
    }

    private sealed record Figure(ModelKey Key, string RiskGroup, DriftMeasure Measure);
}
