namespace LapsePipeline.Survival;

/// <summary>The exits of one cohort in one calendar month.</summary>
/// <param name="Month">Counted from the month of entry, which is 0.</param>
public readonly record struct MonthExits(int Month, double Lapses, double OtherExits = 0)
{
    /// <summary>
    /// Those that went to another risk group as the month ended, less those that came. A policy
    /// that is first observed from the next month comes from nowhere.
    /// </summary>
    public double MovedAway { get; init; }

    internal double Gone => Lapses + OtherExits + MovedAway;
}

/// <summary>The policies of one risk group that entered in one calendar month.</summary>
public sealed record CalendarCohort
{
    /// <summary>Months from the month of entry to the last one observed, which is 0.</summary>
    public required int Age { get; init; }

    /// <summary>Those that entered.</summary>
    public required double Policies { get; init; }

    /// <summary>In order of month, up to the last one observed.</summary>
    public IReadOnlyList<MonthExits> Exits { get; init; } = [];

    /// <summary>The total of those still in force, such as the sum assured.</summary>
    public double AmountInForce { get; init; }

    internal double InForce => Policies - Exits.Sum(exits => exits.Gone);
}
