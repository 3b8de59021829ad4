using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Grouping.Counting;

/// <summary>Where a factor's values lie in a record, and which of them governs a month.</summary>
internal readonly record struct TimedColumn(int Slot, Timing? Timing);

/// <summary>
/// Cuts a policy's life where one of its levels changes, and adds each episode to its cell. One
/// thread uses it.
/// </summary>
/// <param name="sources">The column that each of the tally's coders reads.</param>
internal sealed class EpisodeCounter(Tally tally, TimedColumn[] sources, ValueCoder[] coders)
{
    private readonly int[] _codes = new int[sources.Length];

    // The whole months that the policy in hand could have been observed for.
    private int _horizon;

    /// <summary>
    /// For each coder with a Timing, whether a value has governed a month that closed.
    /// </summary>
    public bool[] WasEverKnown { get; } = new bool[sources.Length];

    /// <param name="columns">The record's own, for the factors that have no timing.</param>
    /// <param name="squares">See <see cref="Tally.Add"/>.</param>
    public void Count(
        in Policy policy,
        ReadOnlySpan<byte> columns,
        PolicyPeriods periods,
        double? squares = null
    )
    {
        for (var coder = 0; coder < sources.Length; coder++)
        {
            if (sources[coder] is (var slot, null))
                _codes[coder] = coders[coder].Code(PolicyRecord.Column(columns, slot));
        }

        _horizon = tally.Clock.EntryOn(policy.Inception).Cohort.Horizon;
        var cell = CellIn(0, periods);
        var from = 0;
        for (var period = 1; period < periods.Count; period++)
        {
            var next = CellIn(period, periods);
            if (next == cell)
                continue;

            tally.Add(cell, policy, new Episode(from, periods.FirstMonthOf(period)), squares);
            (cell, from) = (next, periods.FirstMonthOf(period));
        }

        tally.Add(cell, policy, new Episode(from, MovesAt: 0), squares);
    }

    private CellTally CellIn(int period, PolicyPeriods periods)
    {
        for (var coder = 0; coder < sources.Length; coder++)
        {
            if (sources[coder] is not (var slot, { } timing))
                continue;

            var value = periods.Value(period, slot, timing);
            WasEverKnown[coder] |= !value.IsEmpty && periods.FirstMonthOf(period) < _horizon;
            _codes[coder] = coders[coder].Code(value);
        }

        return tally.CellFor(_codes);
    }
}
