using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Drivers;

/// <summary>
/// The policy months in which one policy was at risk: from <paramref name="First"/> up to, but not
/// including, <paramref name="End"/>. Only months that have closed by the cut-off count.
/// </summary>
/// <param name="Horizon">Where it would have ended had it stayed in force.</param>
internal readonly record struct Life(short First, short End, short Horizon, PolicyStatus Status)
{
    public bool IsObserved => End > First;

    public bool HasLapsed => Status == PolicyStatus.Lapsed;

    public bool HasLeft => Status is PolicyStatus.Lapsed or PolicyStatus.OtherExit;

    public MonthsAtRisk AtRisk => new(First, End, HasLapsed);

    /// <summary>The part of it that lies in an episode.</summary>
    public Life Within(Episode episode)
    {
        var part = this with { First = (short)Math.Max(First, episode.From) };
        return episode.IsLast || episode.MovesAt >= End
            ? part
            : part with
            {
                End = (short)episode.MovesAt,
                Status = PolicyStatus.InForce,
            };
    }

    public static Life Of(in Policy policy, DurationClock clock)
    {
        var entry = clock.EntryOf(policy);
        var horizon = entry.Cohort.Horizon;
        var status = clock.StatusOf(policy);
        var end = status switch
        {
            PolicyStatus.InForce => horizon,
            PolicyStatus.LastSeen => (int)Math.Round(clock.MonthsTo(entry, policy.Exit)),
            PolicyStatus.Lapsed => clock.Lifetime(entry, policy.Exit) + 1,
            _ => clock.Lifetime(entry, policy.Exit),
        };

        var life = new Life((short)entry.Cohort.FirstMonth, (short)end, (short)horizon, status);
        return end <= horizon
            ? life
            : life with
            {
                End = life.Horizon,
                Status = PolicyStatus.InForce,
            };
    }
}
