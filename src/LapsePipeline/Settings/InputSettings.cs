namespace LapsePipeline.Settings;

internal sealed record InputSettings
{
    public ColumnSettings Columns { get; set; } = new();

    public StatusSettings Statuses { get; set; } = new();

    public DurationUnit? DurationUnit { get; set; }

    public OmittedMeaning OmittedMeans { get; set; }

    public string? DateFormat { get; set; }

    /// <summary>One of <see cref="DayNumbers.Origins"/>.</summary>
    public int? DayNumbersFrom { get; set; }

    public string? DecimalSeparator { get; set; }

    public string? Encoding { get; set; }

    public string? Sheet { get; set; }

    public string[]? MissingValues { get; set; }

    public DuplicateRule Duplicates { get; set; }

    public double MaxRejectedShare { get; set; } = 0.01;

    public string[]? Keep { get; set; }

    public string[]? Ignore { get; set; }

    public string[]? Accept { get; set; }

    /// <summary>Null if a policy that a file omits stays in force.</summary>
    public PolicyStatus? ExitOfOmitted() =>
        OmittedMeans switch
        {
            OmittedMeaning.Lapsed => PolicyStatus.Lapsed,
            OmittedMeaning.OtherExit => PolicyStatus.OtherExit,
            _ => null,
        };

    public bool Ignores(string header) =>
        (Ignore ?? []).Any(name => ColumnNames.Key(name) == ColumnNames.Key(header));
}

/// <summary>
/// Null finds the column by its usual names. An empty name says that there is none.
/// </summary>
internal sealed record ColumnSettings
{
    public string? PolicyId { get; set; }

    public string? InceptionDate { get; set; }

    public string? LapseDate { get; set; }

    public string? Status { get; set; }

    public string? BirthDate { get; set; }

    public string? OtherExitDate { get; set; }

    public string? Duration { get; set; }

    public string? ReinstatementDate { get; set; }

    public string? AsAtDate { get; set; }

    public string? LastSeenDate { get; set; }

    public string? EntryDate { get; set; }

    public string? ReportedDate { get; set; }

    public string? ExitReason { get; set; }

    public string? Amount { get; set; }

    public string? Count { get; set; }
}

internal sealed record StatusSettings
{
    public string[]? InForce { get; set; }

    public string[]? Lapsed { get; set; }

    public string[]? OtherExit { get; set; }

    public string[]? NeverStarted { get; set; }
}

internal enum DuplicateRule
{
    Reject,
    LastWins,

    /// <summary>The last row that has an exit or, without one, the last of all.</summary>
    ExitWins,

    /// <summary>Each inception of an id is a policy of its own.</summary>
    Spells,
}

internal enum DurationUnit
{
    Days,
    Weeks,
    Months,
    Quarters,
    Years,
}

/// <summary>What has become of a policy in force that a later file leaves out.</summary>
internal enum OmittedMeaning
{
    InForce,
    Lapsed,

    /// <summary>It has left the study without lapsing, as a block that is sold does.</summary>
    OtherExit,
}
