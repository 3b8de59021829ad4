namespace LapsePipeline.Intake.Rejects;

/// <summary>Why a row is set aside. Each is stored under its snake_case name.</summary>
internal enum RejectReason
{
    WrongFieldCount,
    BadId,
    BadInceptionDate,
    BadExitDate,
    BadBirthDate,
    ExitBeforeInception,
    ExitWithoutDate,
    UnknownStatus,
    BadNumber,
    ValueTooLong,
    ConflictingDuplicate,
    BadAsAtDate,
    BadEntryDate,
    UnknownPolicy,
    BadReportedDate,
}

/// <summary>Why one row cannot be used.</summary>
/// <param name="Message">To follow "FILE line N: ". It may quote the offending value.</param>
internal readonly record struct RowProblem(RejectReason Reason, string Message)
{
    private const int LongestQuote = 40;

    /// <summary>A cell as a message shows it.</summary>
    public static string Quote(ReadOnlySpan<char> cell) =>
        cell.Length > LongestQuote ? $"'{cell[..LongestQuote]}…'" : $"'{cell}'";
}
