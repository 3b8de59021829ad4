using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;

namespace LapsePipeline.Running;

/// <summary>
/// Fits and derives a study as its rows are read, a few segments at a time, so that neither the
/// fits nor the rows of a thousand are ever held at once.
/// </summary>
internal static class StudyRows
{
    private const int RowsInPiece = 500;

    /// <summary>In the order in which they are stored.</summary>
    public static IEnumerable<IResultRow> FitAndDerive(
        GroupedBook book,
        RunTimer timer,
        CancellationToken cancellation
    )
    {
        var wholeBook = timer.Fitting(() =>
            SegmentHistory.FitWholeBook(book, withBasis: true, cancellation)
        );
        var rows = new SegmentRows(wholeBook.Now);

        IEnumerable<IResultRow[]> PiecesOf(Segment segment)
        {
            var history = timer.Fitting(() =>
                wholeBook.FitSegment(segment.Counted(), withBasis: true, cancellation)
            );
            foreach (var piece in timer.Deriving(rows.Of(history).Chunk(RowsInPiece)))
                yield return piece;
        }

        var pieces = InOrder.Run(book.Segments.Select(PiecesOf), cancellation);
        return CountRows
            .Outcomes(book)
            .Concat(SmallGroups.Withhold(book, pieces.SelectMany(piece => piece)));
    }
}
