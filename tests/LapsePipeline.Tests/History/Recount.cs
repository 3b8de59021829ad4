namespace LapsePipeline.Tests.History;

/// <summary>One policy in one month that it began in force, and that has closed.</summary>
/// <param name="Term">The place of the term that governs it, or −1.</param>
internal sealed record PolicyMonth(Biography Policy, int Month, int Term, bool Lapses)
{
    private const string Missing = "(missing)";

    public string Pay => Term < 0 ? Missing : Policy.Terms[Term].Pay;

    /// <summary>
    /// Its group under each of <see cref="HistoryBook.TimedFactors"/>, and everyone's.
    /// </summary>
    public string[] Groups =>
        [
            "baseline",
            $"pay={Pay}",
            $"first={Policy.Terms[0].Pay}",
            $"claims={(Term < 1 ? Missing : Policy.Terms[Term - 1].Claims)}",
            $"premium={(Term < 1 ? Missing : Rise >= 0.03 ? "up" : "flat")}",
        ];

    private double Rise => Policy.Terms[Term].Premium / Policy.Terms[Term - 1].Premium - 1;
}

/// <summary>
/// The manual's rules, followed one day at a time with none of the pipeline's code.
/// </summary>
internal sealed class Recount(List<Biography> book, string rule, DateOnly observationStart)
{
    private readonly int _lag = rule == "AnniversaryEndsMonth" ? 1 : 0;

    private readonly SortedSet<DateOnly> _extracts =
    [
        .. book.SelectMany(policy => policy.Terms).Select(term => term.AsAt),
    ];

    public List<PolicyMonth> Months() => [.. book.SelectMany(MonthsOf)];

    private IEnumerable<PolicyMonth> MonthsOf(Biography policy)
    {
        var start =
            rule == "CalendarMonths"
                ? policy.Inception.AddDays(1 - policy.Inception.Day)
                : policy.Inception;
        var month = 0;
        var opened = start;
        var hasLeft = false;
        var term = TermFromStart(policy);
        for (var day = start; day <= HistoryBook.Last; day = day.AddDays(1))
        {
            hasLeft |= day == policy.Exit;
            var tomorrow = day.AddDays(1);
            if (tomorrow != start.AddMonths(month + 1).AddDays(_lag))
                continue;

            var wasObserved =
                opened >= observationStart
                && !(policy.Entry > policy.Inception && policy.Entry > opened);
            if (wasObserved)
                yield return new(policy, month, term, hasLeft && policy.Status == "Lapsed");
            if (hasLeft)
                yield break;

            term = Math.Max(term, policy.Terms.FindLastIndex(known => known.AsAt < tomorrow));
            (month, opened) = (month + 1, tomorrow);
        }
    }

    private int TermFromStart(Biography policy)
    {
        var known = policy.Terms.FindLastIndex(term => term.AsAt <= policy.Inception);
        var isFirstSince =
            _extracts.Min < policy.Inception
            && _extracts.First(day => day >= policy.Inception) == policy.Terms[0].AsAt;
        return known < 0 && isFirstSince ? 0 : known;
    }
}
