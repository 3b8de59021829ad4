using LapsePipeline.Grouping;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Predicting;

/// <summary>
/// Finds the value by which a policy is scored for each factor and segment column. For a factor
/// with a Timing it is the last that was known at the cut-off, as in the run's own forecast.
/// </summary>
internal sealed class FactorValues
{
    private readonly DurationClock _clock;
    private readonly KnownHistories _known;
    private readonly bool _hasIds;
    private readonly PolicyPeriods _periods;
    private readonly (FactorSettings Factor, int Slot)[] _columns;

    /// <param name="layout">Its kept columns are those of each record, in order.</param>
    public FactorValues(StudyPlan plan, ExtractLayout layout, KnownHistories known)
    {
        var fields = layout.Kept.Select(column => column.Field).ToList();
        _clock = plan.Clock;
        _known = known;
        _hasIds = layout.HasIds;
        _periods = new PolicyPeriods(plan.Clock, ExtractCalendar.Empty);
        _columns = Array.ConvertAll(FactorsOf(plan), factor =>
            (factor, fields.IndexOf(layout.FieldOf(factor)))
        );
    }

    /// <summary>In the order of the columns that <see cref="Write"/> gives.</summary>
    public static FactorSettings[] FactorsOf(StudyPlan plan) =>
        [.. plan.Factors.Concat(plan.SegmentColumns).DistinctBy(factor => factor.Name)];

    /// <summary>Call it with the policies in the order of their keys.</summary>
    public void Write(PolicyRecord record, PolicyRecord.Builder builder)
    {
        var policy = record.Read(out var columns);
        var hasBegun =
            policy.Status != PolicyStatus.NeverStarted && policy.Inception <= _clock.CutOff;
        var hasPeriods = hasBegun && !record.History.IsEmpty;
        var known = _hasIds ? _known.ValuesOf(record) : [];
        if (hasPeriods)
            _periods.Read(record, policy);

        foreach (var (factor, slot) in _columns)
        {
            var placeInKnown = known.IsEmpty
                ? -1
                : _known.Factors.FindIndex(other => other.Name == factor.Name);
            if (
                factor.Timing is { } timing
                && hasPeriods
                && (placeInKnown < 0 || SaysEnough(policy, timing))
            )
                builder.AddColumn(_periods.LastValue(slot, timing));
            else if (placeInKnown >= 0)
                builder.AddColumn(PolicyRecord.Column(known, placeInKnown));
            else if (factor.Timing is Timing.Previous or Timing.Change)
                builder.AddColumn([]);
            else
                builder.AddColumn(PolicyRecord.Column(columns, slot));
        }
    }

    // A file may bring only a policy's newest periods, and the book then knows more.
    private bool SaysEnough(in Policy policy, Timing timing) =>
        timing == Timing.AtEntry
            ? _periods.History.Day(0) <= policy.Inception
            : _periods.HasPrevious;
}
