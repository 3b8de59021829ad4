namespace LapsePipeline.Warehouses;

/// <summary>
/// The columns of the counting query. <see cref="CountingQuery"/> selects each under one of these
/// names, and <see cref="CountingReply"/> reads it by the same. A day is a day of the month.
/// </summary>
internal enum CellColumn
{
    // The aggregates. One that the table has nothing for is 0.

    /// <summary>One for each policy, once periods are folded.</summary>
    Rows,
    TableRows,
    Policies,
    PoliciesWithoutAmount,
    Amount,
    SquaredAmounts,
    SumOfInceptionDays,
    SumOfLapseDays,
    SumOfOtherExitDays,
    LatestInceptionDay,
    LatestLapseDay,
    LatestOtherExitDay,

    // The keys. One that the table has nothing for is left out. A month is yyyymm, or 0 for no
    // date. A day class only keeps cells apart, and is never read: see DateKeys.

    InceptionMonth,
    InceptionDayClass,
    LapseMonth,
    LapseDayClass,
    OtherExitMonth,
    OtherExitDayClass,

    /// <summary>Keeps cells apart by which exit came first, and is never read.</summary>
    OtherExitIsEarlier,

    /// <summary>As yyyymmdd, or 0 unless it lies after the inception.</summary>
    EntryDate,

    /// <summary>The same for each period, where a factor has a Timing.</summary>
    AsAtDates,

    Status,
    Reason,

    /// <summary>See <see cref="ProblemKey"/>.</summary>
    Problem,

    /// <summary>Selected once for each segment column and factor, in the tally's order.</summary>
    Level,
}
