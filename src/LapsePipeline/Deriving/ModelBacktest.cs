using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving;

/// <summary>
/// Fits as at an earlier cut-off and sets each model's forecast beside the lapses that followed.
/// </summary>
internal static class ModelBacktest
{
    // The places of the two follow-ups in the tally.
    private const int Ahead = 0;
    private const int YearBefore = 1;

    public static List<BacktestRow> Run(
        IPolicySource source,
        RunSettings settings,
        DateOnly cutOff,
        DateOnly dataEnd,
        CancellationToken cancellation
    )
    {
        if (!source.HasDates)
            throw LapseException.Usage(
                "A back-test needs dates, and this book has durations alone."
            );

        var ahead = FollowUp.Between(cutOff, dataEnd, settings.Study.Forecast.Months);
        if (ahead.Months == 0)
        {
            throw LapseException.Usage(
                $"The study ends on {dataEnd.Iso()}, so no whole month follows {cutOff.Iso()}. "
                    + "Give an earlier --cut-off."
            );
        }

        var yearBefore = new FollowUp(Days.Of(cutOff.AddDays(1).AddYears(-1)) - 1, Months: 12);
        var asKnownThen = source.ViewAt(cutOff, cancellation);
        var tally = Tally.Count(
            source,
            settings,
            cutOff,
            [ahead, yearBefore],
            cancellation,
            asKnownThen
        );
        var book = GroupedBook.CountFrom(tally);
        var whole = SegmentHistory.FitWholeBook(book, withBasis: false, cancellation);

        IEnumerable<List<BacktestRow>> RowsOf(Segment segment)
        {
            var fits = whole.FitSegment(segment.Counted(), withBasis: false, cancellation).Now;
            yield return Compare(fits, ahead.Months);
        }

        var segments = InOrder.Run(book.Segments.Select(RowsOf), cancellation);
        var rows = segments.SelectMany(segment => segment).ToList();
        if (rows.Count == 0)
        {
            throw LapseException.Usage(
                $"No model could be fitted as at {cutOff.Iso()}, or no policy was in "
                    + "force then. Give a later --cut-off."
            );
        }

        return rows;
    }

    private static List<BacktestRow> Compare(SegmentFits segment, int months)
    {
        var naiveRate = NaiveRate(segment, months);
        var rows = new List<BacktestRow>();
        foreach (var fit in segment.Fits.Where(fit => fit.IsFitted))
        {
            var groups = fit.Table.AllGroups.ToDictionary(group => group.Label);
            foreach (var total in new Forecast(segment, fit).Totals(months))
            {
                var group = groups.GetValueOrDefault(total.RiskGroup, segment.Everyone);
                rows.Add(
                    new BacktestRow
                    {
                        Key = fit.Key,
                        RiskGroup = total.RiskGroup,
                        IsChosen = fit == segment.Chosen,
                        Months = months,
                        Policies = total.Policies,
                        ExpectedLapses = total.ExpectedLapses,
                        ActualLapses = FollowedPolicies.Among(group.Months, Ahead).Lapses,
                        NaiveLapses = naiveRate * total.Policies,
                    }
                );
            }
        }

        return rows;
    }

    private static double? NaiveRate(SegmentFits segment, int months)
    {
        var tally = segment.Book.Tally;
        var wasObserved = tally.FollowUps[YearBefore].Since + 1 >= tally.Clock.ObservationStart;
        var lastYear = FollowedPolicies.Among(segment.Everyone.Months, YearBefore);
        if (!wasObserved || lastYear.Rate is not { } yearlyRate)
            return null;
        return 1 - Math.Pow(1 - yearlyRate, months / 12.0);
    }
}
