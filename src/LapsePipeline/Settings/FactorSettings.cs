namespace LapsePipeline.Settings;

internal sealed record FactorSettings
{
    public const string Age = ColumnNames.AgeKey;
    public const string Score = ColumnNames.ScoreKey;
    public const string EntryMonth = "entry_month";
    public const string EntryYear = "entry_year";
    public const string MissingLabel = "(missing)";

    public string Name { get; set; } = "";

    public string? Column { get; set; }

    public double[]? Bands { get; set; }

    public string[]? Labels { get; set; }

    public string[]? Levels { get; set; }

    /// <summary>One more level, for every value that <see cref="Levels"/> does not list.</summary>
    public string? Other { get; set; }

    public double[]? Values { get; set; }

    public MissingRule Missing { get; set; }

    /// <summary>Null takes one value for the policy's whole life: the one that is stored.</summary>
    public Timing? Timing { get; set; }

    /// <summary>The factors of a study that names none, wherever the data has them.</summary>
    public static FactorSettings[] Defaults() =>
        [new() { Name = Age, Bands = [0, 35, 45] }, new() { Name = Score }];

    public string SourceColumn() => Column ?? Name;

    /// <summary>Whether one policy may be at several levels in its life.</summary>
    public bool CanChange() => Timing is not (null or Settings.Timing.AtEntry);

    /// <summary>Null unless the levels are listed.</summary>
    public string[]? AllLevels() => Levels is null || Other is null ? Levels : [.. Levels, Other];

    public bool IsNamed(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>By its name or its column's, whatever the spacing and punctuation.</summary>
    public bool AnswersTo(string header) =>
        ColumnNames.Key(header) == ColumnNames.Key(Name)
        || ColumnNames.Key(header) == ColumnNames.Key(SourceColumn());
}

internal enum MissingRule
{
    LeaveOut,
    OwnLevel,
}

/// <summary>Which of a policy's dated values governs a policy month.</summary>
internal enum Timing
{
    /// <summary>The first that is known.</summary>
    AtEntry,

    /// <summary>The last that was known before the month opened.</summary>
    Current,

    /// <summary>
    /// That of the period before, for what is known only once a period has ended.
    /// </summary>
    Previous,

    /// <summary>This period's value over the last one's, less 1.</summary>
    Change,
}
