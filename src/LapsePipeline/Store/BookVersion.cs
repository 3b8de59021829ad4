namespace LapsePipeline.Store;

/// <summary>A row of the versions table. The defaults describe version 0, the empty book.</summary>
internal sealed record BookVersion
{
    public long Version { get; init; }

    /// <summary>Equal for versions that hold the same policies.</summary>
    public string Token { get; init; } = "";

    public long Policies { get; init; }

    public bool HasIds { get; init; } = true;

    public bool HasAmounts { get; init; }

    /// <summary>False for durations alone: see <see cref="Undated"/>.</summary>
    public bool HasDates { get; init; } = true;

    /// <summary>Whether each key is an id and an inception together.</summary>
    public bool HasSpells { get; init; }

    /// <summary>One bit for each <see cref="StoredColumn.Slot"/> that this book has.</summary>
    public long Slots { get; init; }

    /// <summary>The day the data arrived. Later dates in it had not happened yet.</summary>
    public string AsAt { get; init; } = "1900-01-01";

    /// <summary>The latest inception or exit up to <see cref="AsAt"/>, apart from strays.</summary>
    public string? LatestDate { get; init; }

    /// <summary>How many lie long after the rest.</summary>
    public long StrayDates { get; init; }

    public string? LastStrayDate { get; init; }

    /// <summary>
    /// The as-at dates of the extracts behind it, in order and separated by spaces.
    /// </summary>
    public string ExtractDates { get; init; } = "";

    /// <summary>
    /// Of its first load. A record without dated values has had its own since then.
    /// </summary>
    public string? FirstAsAt { get; init; }

    public bool HasEntryDates { get; init; }

    public bool HasReportedDates { get; init; }

    /// <summary>
    /// Whether its ids can be followed from an earlier book, so that it has that one's past.
    /// </summary>
    public bool IsContinuing(BookVersion before) =>
        before.Policies > 0
        && HasIds
        && before.HasIds
        && HasDates
        && before.HasDates
        && HasSpells == before.HasSpells;

    public ExtractCalendar Calendar() => ExtractCalendar.Of(this);

    public BookVersion With(ExtractCalendar calendar) =>
        this with
        {
            ExtractDates = string.Join(' ', calendar.Dates.Select(day => Days.Iso(day))),
            FirstAsAt = calendar.Dates.Length == 0 ? null : Days.Iso(calendar.FirstDay),
        };

    public bool Has(StoredColumn column) => (Slots & (1L << (int)column.Slot)) != 0;
}
