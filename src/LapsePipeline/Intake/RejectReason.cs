namespace LapsePipeline.Intake;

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
