using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Store;
using LapsePipeline.Store.Loads;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Intake;

/// <summary>What merging a file did to the book, in a transaction that is still open.</summary>
/// <param name="Repeats">Rows that repeated, or were overruled by, another row of the file.</param>
/// <param name="Evidence">Null for a first load.</param>
internal sealed record MergeOutcome(MergeCounts Counts, long Repeats, ChangeEvidence? Evidence)
{
    public bool ChangedPolicies =>
        Counts.New + Counts.Changed + Counts.Removed + Counts.LeftByOmission > 0;
}

/// <summary>A staged file, beside the book that it would change.</summary>
/// <param name="Before">The book as it stood when the load began.</param>
/// <param name="Replaces">Whether policies that the file omits leave the book.</param>
internal sealed record PendingLoad(
    string Path,
    IncomingFile File,
    StagedRows Rows,
    BookVersion Before,
    bool Replaces,
    DateTimeOffset LoadedAt
)
{
    /// <summary>Null for durations without dates.</summary>
    public AsAtDate? AsAt { get; init; }

    /// <summary>The same, if the policies that the file omits have left.</summary>
    public AsAtDate? List => ExitOfOmitted is null ? null : AsAt;

    public PolicyStatus? ExitOfOmitted => File.Extract.Input.ExitOfOmitted();

    /// <summary>About columns that are not read, and seem to bear on exits.</summary>
    public IReadOnlyList<Warning> Doubts { get; init; } = [];

    /// <inheritdoc cref="UnreadColumns.StatusColumn"/>
    public string? UnreadStatus { get; init; }

    public ExtractLayout Layout => File.Layout;

    /// <summary>
    /// Without ids, rows are matched by their place in the file, which shows nothing.
    /// </summary>
    public bool IsMatchedById => Layout.HasIds && Before.HasIds;

    /// <summary>The version of the book that this load writes.</summary>
    public uint Version => (uint)Before.Version + 1;

    /// <summary>The last day that the book described before this load.</summary>
    public int BookEnd => Days.Of(Days.FromIso(Before.LatestDate ?? Before.AsAt));

    /// <summary>
    /// How and when stored policies that the file omits have left, if they have. Where it holds
    /// several lists, that is the date of the first that is new.
    /// </summary>
    public (PolicyStatus Status, int Day)? Omitted()
    {
        if (List is null || ExitOfOmitted is not { } status)
            return null;

        var bookEnd = BookEnd;
        var firstNew = Rows.Dates.Periods.FirstOrDefault(day => day > bookEnd, List.Day);
        return (status, Rows.Dates.Periods.Count > 1 ? Math.Min(firstNew, List.Day) : List.Day);
    }

    /// <summary>The book's extract dates once this one is among them.</summary>
    public ExtractCalendar Calendar() =>
        AsAt is null
            ? EarlierCalendar()
            : EarlierCalendar().With(DayOfValues(AsAt), Rows.Dates.DatedPeriods);

    /// <summary>Null where the book keeps no history from one load to the next.</summary>
    public LoadDate? Date() =>
        AsAt is null || !Layout.HasIds
            ? null
            : new LoadDate(DayOfValues(AsAt), Calendar().FirstDay, Layout.HasPeriods);

    /// <summary>What the file has no column for, so that the stored values stand.</summary>
    public AbsentColumns ColumnsAbsent()
    {
        AbsentColumns unsaid = default;
        if (Replaces)
            return unsaid;

        if (Before.HasAmounts && !Layout.HasAmounts)
            unsaid |= AbsentColumns.Amounts;
        if ((Before.Slots & ~Rows.Slots.Mask) != 0)
            unsaid |= AbsentColumns.Columns;
        if (Layout.EntryDate == ExtractLayout.NoField)
            unsaid |= AbsentColumns.EntryDates;
        if (Layout.ReportedDate == ExtractLayout.NoField)
            unsaid |= AbsentColumns.ReportedDates;
        if (Layout.IsOfChanges && !Layout.HasInceptions)
            unsaid |= AbsentColumns.Inceptions;
        if (Layout.IsOfChanges && !Layout.HasExits)
            unsaid |= AbsentColumns.Exits;
        if (!Layout.HasCounts)
            unsaid |= AbsentColumns.Counts;
        if (!Layout.HasStatus && Layout.OtherExit == ExtractLayout.NoField)
            unsaid |= AbsentColumns.OtherExits;

        return unsaid;
    }

    /// <summary>The book once the merge is committed.</summary>
    public BookVersion After(MergeOutcome merge, DateOnly today)
    {
        var counts = merge.Counts;

        // A list shows that its policies were in force on its date, even if nothing happened then.
        var latest = Layout.HasDates ? Math.Max(counts.End.Day, List?.Day ?? -1) : -1;
        var hasStrays = Layout.HasDates && counts.End.LastStray > latest;
        var book = new BookVersion
        {
            Version = Version,
            Token = merge.ChangedPolicies ? Guid.NewGuid().ToString("N") : Before.Token,
            Policies = counts.Policies,
            HasIds = Layout.HasIds,
            HasAmounts = Layout.HasAmounts || ColumnsAbsent().HasFlag(AbsentColumns.Amounts),
            Slots = Replaces ? Rows.Slots.Mask : Rows.Slots.Mask | Before.Slots,
            AsAt = today.Iso(),
            LatestDate = latest < 0 ? null : Days.Iso(latest),
            HasDates = Layout.HasDates,
            HasSpells = Layout.HasSpells,
            StrayDates = hasStrays ? counts.End.Strays : 0,
            LastStrayDate = hasStrays ? Days.Iso(counts.End.LastStray) : null,
            HasEntryDates =
                Layout.EntryDate != ExtractLayout.NoField || (!Replaces && Before.HasEntryDates),
            HasReportedDates =
                Layout.ReportedDate != ExtractLayout.NoField
                || (!Replaces && Before.HasReportedDates),
        };
        return book.With(Calendar());
    }

    /// <summary>What is known before the merge.</summary>
    public LoadReport Report() =>
        new()
        {
            File = Path,
            LoadedAt = Json.Timestamp(LoadedAt),
            Replace = Replaces,
            Rows = Rows.Count,
            Rejected = Rows.Rejects.Count,
            Policies = Before.Policies,
            AsAt = AsAt is null ? null : Days.Iso(AsAt.Day),
        };

    public LoadReport Report(MergeOutcome merge) =>
        Report() with
        {
            New = merge.Counts.New,
            Changed = merge.Counts.Changed,
            Unchanged = merge.Counts.Unchanged,
            Removed = merge.Counts.Removed,
            Repeated = merge.Repeats,
            LapsedByOmission = OmittedAs(PolicyStatus.Lapsed, merge),
            OtherExitsByOmission = OmittedAs(PolicyStatus.OtherExit, merge),
            Policies = merge.Counts.Policies,
            Changes = IsMatchedById ? merge.Evidence?.Changes : null,
            CoversBook = CoversBook(merge),
            Warnings = LoadWarnings.For(Path, this, merge),
        };

    /// <summary>Whether the file has every policy in force, and so is no file of changes.</summary>
    public bool CoversBook(MergeOutcome merge) =>
        Replaces || List is not null || merge.Counts.OmittedInForce == 0;

    private ExtractCalendar EarlierCalendar()
    {
        var shape = new BookVersion
        {
            HasIds = Layout.HasIds,
            HasDates = Layout.HasDates,
            HasSpells = Layout.HasSpells,
        };
        return shape.IsContinuing(Before) ? Before.Calendar() : ExtractCalendar.Empty;
    }

    // A file that is no later than the book corrects the book's last values.
    private int DayOfValues(AsAtDate asAt) =>
        Layout.HasPeriods ? asAt.Day : Math.Max(asAt.Day, EarlierCalendar().LastDay);

    private long OmittedAs(PolicyStatus status, MergeOutcome merge) =>
        ExitOfOmitted == status ? merge.Counts.LeftByOmission + Rows.Omitted : 0;
}
