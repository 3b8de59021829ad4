namespace LapsePipeline.Foundations;

internal enum PolicyStatus : byte
{
    InForce,
    Lapsed,
    OtherExit,

    /// <summary>In force when it was last seen, which is the policy's Exit.</summary>
    LastSeen,

    /// <summary>Not taken up. It is counted, and is in no table.</summary>
    NeverStarted,
}

/// <summary>
/// What grouping needs of one row, apart from its factors. Dates are <see cref="Days"/>; Exit means
/// nothing while in force.
/// </summary>
/// <param name="Count">The policies that the row stands for.</param>
/// <param name="Amount">Their total, or NaN where unknown.</param>
internal readonly record struct Policy(
    int Inception,
    int Exit,
    PolicyStatus Status,
    long Count = 1,
    double Amount = double.NaN
)
{
    public bool HasLeft => Status is PolicyStatus.Lapsed or PolicyStatus.OtherExit;

    /// <summary>
    /// The day from which it was observed, if that is after its inception. Else 0.
    /// </summary>
    public int EntryDate { get; init; }

    /// <summary>The day on which its exit was recorded, if a file said. Else 0.</summary>
    public int ReportedDate { get; init; }
}
