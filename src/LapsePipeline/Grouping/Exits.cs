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
