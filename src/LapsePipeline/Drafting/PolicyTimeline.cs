using LapsePipeline.Intake.Evidence;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Drafting;

/// <summary>What an extract holds. The members, in this order, are the keys of its JSON.</summary>
internal sealed record BookOutline
{
    public required long Policies { get; init; }
    public required long Lapses { get; init; }
    public required long OtherExits { get; init; }
    public required long InForce { get; init; }
    public required long NeverStarted { get; init; }
    public required string? FirstInception { get; init; }
    public required string? LastDate { get; init; }

    public string Sentence()
    {
        var neverStarted = NeverStarted > 0 ? $", {NeverStarted:N0} never taken up" : "";
        var span = LastDate is null ? "" : $", from {FirstInception} to {LastDate}";
        return $"{Policies:N0} policies{span}: {Lapses:N0} lapses, {OtherExits:N0} other exits, "
            + $"{InForce:N0} in force{neverStarted}.";
    }
}

/// <summary>
/// When an extract's policies began and ended, and the signs in that which change a study. Dates
/// are <see cref="Days"/>.
/// </summary>
internal sealed class PolicyTimeline(int today, bool hasDates)
{
    private const int DaysInThreeMonths = 92;

    // By chance, 1 lapse in 365 falls on a yearly anniversary, and 1 in 30 on a monthly one.
    private const double TellingYearlyShare = 0.15;
    private const double TellingMonthlyShare = 0.25;
    private const int FewestLapsesToTell = 30;

    private readonly int _today = today;
    private readonly DataEndFinder _dates = new(today);
    private readonly MonthlyCensus _census = new();
    private readonly long[] _byStatus = new long[Enum.GetValues<PolicyStatus>().Length];

    private int _firstInception = int.MaxValue;
    private int _lastInception = -1;
    private long _lapsesOnMonthlyAnniversary;
    private long _lapsesOnYearlyAnniversary;
    private bool _hasDays;

    /// <summary>Ask once every policy has been observed.</summary>
    public DataEnd End => field ??= _dates.Find();

    /// <summary>Whether the dates say only which month: then all are its first day.</summary>
    public bool HasMonthsOnly => hasDates && !_hasDays && Lapses >= FewestLapsesToTell;

    /// <summary>Of those that have an end.</summary>
    public int LongestDays { get; private set; }

    private long Lapses => _byStatus[(int)PolicyStatus.Lapsed];

    public void Observe(in Policy policy)
    {
        var isToCome = policy.Status != PolicyStatus.NeverStarted && policy.Exit > _today;
        var status = isToCome ? PolicyStatus.InForce : policy.Status;
        _byStatus[(int)status] += policy.Count;
        if (status is not (PolicyStatus.InForce or PolicyStatus.NeverStarted))
            LongestDays = Math.Max(LongestDays, policy.Exit - policy.Inception);

        if (!hasDates || status == PolicyStatus.NeverStarted || policy.Inception > _today)
            return;

        _dates.Add(policy);
        _firstInception = Math.Min(_firstInception, policy.Inception);
        _lastInception = Math.Max(_lastInception, policy.Inception);
        _hasDays = _hasDays || !IsFirstOfMonth(policy.Inception);
        _census.AddEntries(Days.Month(policy.Inception), policy.Count);
        if (status == PolicyStatus.LastSeen)
            _census.AddLastSeen(
                Days.Month(policy.Inception),
                Days.Month(policy.Exit),
                policy.Count
            );
        else if (status != PolicyStatus.InForce)
            ObserveExit(policy);
    }

    public BookOutline Outline()
    {
        var isDated = hasDates && End.Day >= 0;
        return new BookOutline
        {
            Policies = _byStatus.Sum(),
            Lapses = Lapses,
            OtherExits = _byStatus[(int)PolicyStatus.OtherExit],
            InForce = _byStatus[(int)PolicyStatus.InForce] + _byStatus[(int)PolicyStatus.LastSeen],
            NeverStarted = _byStatus[(int)PolicyStatus.NeverStarted],
            FirstInception = isDated ? Days.Iso(_firstInception) : null,
            LastDate = isDated ? Days.Iso(End.Day) : null,
        };
    }

    /// <summary>
    /// The day of the last new policy, if exits go on for more than three months after it.
    /// </summary>
    public int? EndOfNewBusiness() =>
        _lastInception >= 0 && End.Day - _lastInception > DaysInThreeMonths ? _lastInception : null;

    /// <summary>
    /// Null unless lapses fall on anniversaries far more often than chance allows.
    /// </summary>
    public string? AnniversarySign()
    {
        if (Lapses < FewestLapsesToTell)
            return null;

        var yearly = (double)_lapsesOnYearlyAnniversary / Lapses;
        if (yearly > TellingYearlyShare)
            return $"{yearly:0%} of lapses fall on a policy anniversary.";

        var monthly = (double)_lapsesOnMonthlyAnniversary / Lapses;
        return monthly > TellingMonthlyShare
            ? $"{monthly:0%} of lapses fall on a monthly anniversary of inception."
            : null;
    }

    public MissingLeavers? MissingLeavers() =>
        End.Day < 0 ? null : _census.MissingLeavers(firstMonth: 0, Days.Month(End.Day));

    private static bool IsFirstOfMonth(int day) => Days.MonthStart(Days.Month(day)) == day;

    private void ObserveExit(in Policy policy)
    {
        _hasDays = _hasDays || !IsFirstOfMonth(policy.Exit);
        _census.AddExits(Days.Month(policy.Inception), Days.Month(policy.Exit), policy.Count);
        if (policy.Status != PolicyStatus.Lapsed)
            return;

        var months = Days.MonthsBetween(policy.Inception, policy.Exit);
        if (months == 0 || Days.Anniversary(policy.Inception, months) != policy.Exit)
            return;

        _lapsesOnMonthlyAnniversary += policy.Count;
        if (months % 12 == 0)
            _lapsesOnYearlyAnniversary += policy.Count;
    }
}
