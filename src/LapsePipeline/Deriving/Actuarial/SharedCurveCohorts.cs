using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// The entry months of a risk cell that share a curve of the chosen model. That is all of them,
/// unless the model has the time of entry as a term.
/// </summary>
/// <param name="Curve">Null if no model was fitted.</param>
internal sealed record SharedCurveCohorts(
    IReadOnlyList<EntryMonth> Months,
    SurvivalCurve? Curve,
    ReferenceTable? Reference
)
{
    public static IEnumerable<SharedCurveCohorts> Of(SegmentCell cell, SegmentFits segment)
    {
        if (segment.Chosen is not { } chosen)
            return [new SharedCurveCohorts([.. cell.Months], Curve: null, cell.Reference)];

        SurvivalCurve CurveAt(int[] levels) =>
            chosen.CurveOrFallback(chosen.Table.GroupAt(levels)).Curve;

        var groups = segment.Book.Factors.Gather([cell], chosen.Table.Factors);
        return groups.Select(group => new SharedCurveCohorts(
            group.Value,
            CurveAt(group.Key),
            cell.Reference
        ));
    }
}
