using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Monitoring;
using LapsePipeline.Settings;

namespace LapsePipeline.Running;

/// <summary>What the first step of a run gives: the book, counted at the cut-off.</summary>
/// <param name="Drift">The comparison with an earlier run that it was also counted for.</param>
internal sealed record GroupedRun(GroupedBook Book, CutOff CutOff, Drift? Drift)
{
    public static GroupedRun Of(
        IPolicySource source,
        RunSettings given,
        CutOffRule cutOffRule,
        Func<DateOnly, Drift?> driftAt,
        CancellationToken cancellation
    )
    {
        (Tally Tally, Drift? Drift) CountAt(DateOnly date)
        {
            var drift = driftAt(date);
            FollowUp[] followUps = drift is null ? [] : [drift.FollowUp];
            return (Tally.Count(source, given, date, followUps, cancellation), drift);
        }

        var (cutOff, counted) = cutOffRule.Settle(source, CountAt);
        return new GroupedRun(GroupedBook.CountFrom(counted.Tally), cutOff, counted.Drift);
    }

    /// <summary>The warnings about the whole book, the study's rows, and their drift.</summary>
    public IEnumerable<IResultRow> RowsWith(IEnumerable<IResultRow> study)
    {
        var warnings = CutOff.Warnings.Concat(Book.Tally.AllWarnings());
        var general = warnings.Select(warning => new WarningRow(
            Segment.All,
            warning.Code,
            warning.Message
        ));
        return general.Concat(Drift?.After(Book, study) ?? study);
    }
}
