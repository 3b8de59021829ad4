using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// The entry months of a risk cell that share a curve of the chosen model. That is all of them,
/// unless the model has the time of entry as a term.
/// </summary>
/// <param name="Curve">Null if no model was fitted.</param>
internal sealed record Strand(
    IReadOnlyList<EntryMonth> Months,
    SurvivalCurve? Curve,
    ReferenceTable? Reference
)
{
    public static IEnumerable<Strand> Of(SegmentCell cell, SegmentFits segment)
    {
        if (segment.Chosen is not { } chosen)
            return [new Strand([.. cell.Months], Curve: null, cell.Reference)];

        SurvivalCurve CurveAt(int[] levels) =>
            chosen.CurveOrStandIn(chosen.Table.GroupAt(levels)).Curve;

        var groups = segment.Book.Factors.Gather([cell], chosen.Table.Factors);
        return groups.Select(group => new Strand(group.Value, CurveAt(group.Key), cell.Reference));
    }
}
