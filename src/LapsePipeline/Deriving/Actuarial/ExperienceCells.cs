using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>A segment's part of the fact table.</summary>
internal static class ExperienceCells
{
    /// <summary>None for "all" if it has segments, since they hold the same policies.</summary>
    public static IEnumerable<ExperienceCellRow> Of(SegmentFits segment, SegmentBasis? basis)
    {
        var book = segment.Book;
        if (segment.Segment.Label == Segment.All && book.Segments.Length > 1)
            return [];

        var ratesOf = new Dictionary<SegmentCell, YearlyRates>();
        foreach (var column in basis is { Everyone.ByModel.Length: > 0 } ? basis.Columns : [])
        {
            var rates = basis!.RatesOf(column, basis.Settings);
            foreach (var cell in column.Group.Cells)
                ratesOf[cell] = rates;
        }

        // With one small cell anywhere, the others would give it away by subtraction.
        var showsLevels =
            segment.IsFull() && !(book.FewestPoliciesInCell < book.Plan.Study.SmallestGroup);
        var groups = ReportedGroup.By(
            showsLevels ? book.Factors.Own : [],
            book.Factors,
            segment.Segment.Cells
        );
        return groups.SelectMany(group => RowsOf(segment, group, ratesOf));
    }

    private static IEnumerable<ExperienceCellRow> RowsOf(
        SegmentFits segment,
        ReportedGroup group,
        Dictionary<SegmentCell, YearlyRates> ratesOf
    )
    {
        var sums =
            new Dictionary<Slice, (SliceTotals Totals, Weight OnBasis, Weight OnReference)>();
        foreach (var cell in group.Cells)
        {
            foreach (var (slice, totals) in cell.Tally.Slices())
            {
                var onBasis =
                    totals.Years * (ratesOf.GetValueOrDefault(cell)?.In(slice.PolicyYear - 1) ?? 0);
                var onReference =
                    totals.Years
                    * (cell.Reference?.Rate(slice.PolicyMonth, slice.PolicyMonth + 12) ?? 0);
                var sum = sums.GetValueOrDefault(slice);
                sums[slice] = (
                    sum.Totals + totals,
                    sum.OnBasis + onBasis,
                    sum.OnReference + onReference
                );
            }
        }

        double? AmountOf(Weight? weight) => segment.Book.Tally.HasAmounts ? weight?.Amount : null;

        foreach (
            var (slice, sum) in sums.OrderBy(each =>
                (each.Key.PolicyMonth, each.Key.CalendarMonth, each.Key.IsComplete)
            )
        )
        {
            Weight? onBasis = ratesOf.Count > 0 ? sum.OnBasis : null;
            Weight? onReference = group.HasReference ? sum.OnReference : null;
            yield return new ExperienceCellRow
            {
                Segment = segment.Segment.Label,
                RiskGroup = group.Label,
                PolicyYear = slice.PolicyYear,
                CalendarYear = slice.CalendarYear,
                IsCompleteYear = slice.IsComplete,
                Exposure = sum.Totals.Years.Count,
                Lapses = (long)sum.Totals.Lapses.Count,
                OtherExits = (long)sum.Totals.OtherExits.Count,
                ExpectedLapses = onBasis?.Count,
                ExpectedReference = onReference?.Count,
                ExposureAmount = AmountOf(sum.Totals.Years),
                LapsesAmount = AmountOf(sum.Totals.Lapses),
                OtherExitsAmount = AmountOf(sum.Totals.OtherExits),
                ExpectedLapsesAmount = AmountOf(onBasis),
                ExpectedReferenceAmount = AmountOf(onReference),
                ExposureAmountSquared = segment.Book.Tally.HasAmounts
                    ? Math.Max(0, sum.Totals.Years.Square)
                    : null,
            };
        }
    }
}
