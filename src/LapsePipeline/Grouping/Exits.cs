namespace LapsePipeline.Grouping;

/// <summary>Policies of a cohort that left in one policy month and period, in one way.</summary>
internal readonly record struct Exits(ExitKind Kind, ExitSums Sums)
{
    public int Period => Kind.Period;

    public int Lifetime => Kind.Lifetime;

    public PolicyStatus Status => Kind.Status;

    public bool AreLapses => Status == PolicyStatus.Lapsed;

    public Weight Weight => Sums.Weight;

    public long Count => (long)Weight.Count;

    /// <summary>The mean time in force, in months. It is kept for all but lapses.</summary>
    public double MeanMonths => Sums.Months / Weight.Count;
}

/// <param name="Months">The total of their times in force.</param>
internal readonly record struct ExitSums(Weight Weight, double Months)
{
    public static ExitSums operator +(ExitSums a, ExitSums b) =>
        new(a.Weight + b.Weight, a.Months + b.Months);
}

/// <summary>When and how policies left, packed into one number that is quick to look up.</summary>
/// <param name="Order">Rises with the period, and within it with the lifetime.</param>
internal readonly record struct ExitKind(int Order)
{
    private const int OnAnniversary = 1;
    private const int Unobserved = 2;
    private const int StatusShift = 2;
    private const int LifetimeShift = 4;
    private const int PeriodShift = 16;

    /// <summary>See <see cref="DurationClock.PeriodOf"/>.</summary>
    public int Period => Order >> PeriodShift;

    /// <summary>For policies last seen, the first month in which they were not.</summary>
    public int Lifetime => Bits(LifetimeShift, PeriodShift);

    public PolicyStatus Status => (PolicyStatus)Bits(StatusShift, LifetimeShift);

    /// <summary>On the very day of a monthly anniversary.</summary>
    public bool IsOnAnniversary => (Order & OnAnniversary) != 0;

    public bool IsBeforeObservation => (Order & Unobserved) != 0;

    public static ExitKind Of(
        int period,
        int lifetime,
        PolicyStatus status,
        bool isOnAnniversary,
        bool isBeforeObservation
    )
    {
        var when = (period << PeriodShift) | (lifetime << LifetimeShift);
        var flags = (isOnAnniversary ? OnAnniversary : 0) | (isBeforeObservation ? Unobserved : 0);
        return new ExitKind(when | ((int)status << StatusShift) | flags);
    }

    private int Bits(int from, int to) => (Order & ((1 << to) - 1)) >> from;
}
