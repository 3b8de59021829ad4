namespace LapsePipeline.Store;

/// <summary>
/// What a file has no column for. It says nothing about those, so the stored values stand.
/// </summary>
[Flags]
internal enum Unsaid
{
    Amounts = 1,
    Columns = 2,
    Counts = 4,
    OtherExits = 8,
    EntryDates = 16,
    Inceptions = 32,
    Exits = 64,
    ReportedDates = 128,
}
