using System.Text;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Grouping.Levels;

/// <summary>
/// Watches the factors that have no Timing for changes that look like history. Only a policy that
/// stays can change, so to carry its last level back to inception flatters that level. A correction
/// is different: it is rare, or it reaches those that have left as well.
/// </summary>
internal sealed class OverwrittenLevels(Tally tally, int[] slots, ExtractCalendar calendar)
{
    private const int FewestChanged = 10;
    private const double LeastShareChanged = 0.01;
    private const double MostShareAfterExit = 0.1;

    private readonly ValueHistory _history = new();
    private readonly long[] _whileInForce = new long[slots.Length];
    private readonly long[] _afterExit = new long[slots.Length];

    public static IEnumerable<Warning> Warnings(Tally tally, List<OverwrittenLevels> lanes)
    {
        var policies = tally.Outcomes[(int)PolicyOutcome.Analysed];
        foreach (
            var (position, coder) in tally
                .Coders.Index()
                .DistinctBy(coder => coder.Item.Settings.Name)
        )
        {
            var changed = lanes.Sum(lane => lane._whileInForce[position]);
            var corrected = lanes.Sum(lane => lane._afterExit[position]);
            var isHistory =
                changed >= Math.Max(FewestChanged, LeastShareChanged * policies)
                && corrected <= MostShareAfterExit * changed;
            if (isHistory && coder.Settings.Timing is null)
                yield return Warning(coder.Settings, changed);
        }
    }

    /// <param name="record">One in which a load has changed a value.</param>
    public void Add(PolicyRecord record, in Policy policy)
    {
        _history.Read(record, firstDay: 0);
        var hasLeft = policy.Status is PolicyStatus.Lapsed or PolicyStatus.OtherExit;
        for (var coder = 0; coder < slots.Length; coder++)
        {
            if (LastChangeOf(coder) is not { } date)
                continue;

            // It may have changed and left between two extracts.
            var hadLeftEarlier = hasLeft && calendar.After(policy.Exit - 1) < _history.Day(date);
            (hadLeftEarlier ? _afterExit : _whileInForce)[coder] += policy.Count;
        }
    }

    private static Warning Warning(FactorSettings factor, long policies) =>
        new(
            "factor_changes",
            $"{policies:N0} policies have moved to another level of {factor.Name} while in force, "
                + "and each counts at its last level for its whole life. Only those that stay can "
                + "move, so the levels that they move to look better "
                + "than they are. Give the factor "
                + "a Timing in Study.Factors: Current follows the changes, and AtEntry keeps the "
                + "first value."
        );

    // An old value must not become a level of an open factor, so those are compared as text.
    private static bool IsSameLevel(
        LevelCoder coder,
        ReadOnlySpan<byte> before,
        ReadOnlySpan<byte> after
    )
    {
        var (was, now) = (Encoding.UTF8.GetString(before), Encoding.UTF8.GetString(after));
        return coder.IsOpen
            ? StudyPlan.Same(LevelText.Tidy(was), LevelText.Tidy(now))
            : coder.Code(was) == coder.Code(now);
    }

    // To fill a blank moves nobody.
    private int? LastChangeOf(int coder)
    {
        for (var date = _history.Count - 1; date > 0; date--)
        {
            var before = _history.Value(date - 1, slots[coder]);
            var after = _history.Value(date, slots[coder]);
            if (
                !before.IsEmpty
                && !before.SequenceEqual(after)
                && !IsSameLevel(tally.Coders[coder], before, after)
            )
                return date;
        }

        return null;
    }
}
