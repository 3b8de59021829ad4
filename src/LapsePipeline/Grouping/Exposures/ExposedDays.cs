using System.Runtime.CompilerServices;

namespace LapsePipeline.Grouping.Exposures;

/// <summary>
/// The days on which one episode was exposed, by the rule of <see cref="ExposureRule"/>: from one day
/// up to, but not including, another. A lapse is then exposed on to the end of its period.
/// </summary>
/// <param name="Ending">
/// InForce unless it ends in a lapse, on the day Until, or in another exit, on the day before.
/// </param>
internal readonly record struct ExposedDays(int From, int Until, PolicyStatus Ending)
{
    /// <summary>Null if it was never observed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ExposedDays? Of(
        in Policy policy,
        Episode episode,
        Entry entry,
        DurationClock clock
    )
    {
        var end = clock.CutOff + 1;
        if (entry.ObservedFrom >= end)
            return null;

        int Opening(int month) =>
            Math.Clamp(Days.Anniversary(entry.Start, month), entry.ObservedFrom, end);

        var from = episode.IsFirst ? entry.ObservedFrom : Opening(episode.From);
        if (!episode.IsLast)
            return new(from, Opening(episode.MovesAt), PolicyStatus.InForce);

        var status = clock.StatusOf(policy);
        if (status == PolicyStatus.InForce)
            return new(from, end, status);

        if (status == PolicyStatus.Lapsed)
            return clock.LastDay(entry, policy.Exit) is var lastDay && lastDay >= entry.ObservedFrom
                ? new(from, lastDay, status)
                : null;

        var ending = status == PolicyStatus.OtherExit ? status : PolicyStatus.InForce;
        return policy.Exit >= entry.ObservedFrom ? new(from, policy.Exit + 1, ending) : null;
    }
}
