using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Columns;

/// <summary>What a file is read for, which decides the columns that it must have.</summary>
internal enum FilePurpose
{
    /// <summary>It describes whole policies.</summary>
    Load,

    /// <summary>It changes policies that the book has, and needs only their ids.</summary>
    Changes,

    /// <summary>It is to be scored, and needs only the study's columns and an inception.</summary>
    Scoring,
}

/// <summary>
/// Which column of a file or warehouse table plays which part. Each is given by its position, or
/// as <see cref="NoField"/>.
/// </summary>
internal sealed class ExtractLayout
{
    public const int NoField = -1;

    /// <summary>Stands for the position of an age that is worked out from the birth date.</summary>
    public const int FromBirthDate = -2;

    /// <param name="source">The file or table, for messages.</param>
    /// <param name="advise">See <see cref="HeaderRow"/>.</param>
    public ExtractLayout(
        string source,
        string[] headers,
        LapseSettings settings,
        FilePurpose purpose = FilePurpose.Load,
        Func<string, string>? advise = null
    )
    {
        Headers = headers;
        IsOfChanges = purpose == FilePurpose.Changes;
        var headerRow = new HeaderRow(source, headers, advise);

        var find = new RoleFinder(
            headerRow,
            settings.Input,
            isPartial: purpose != FilePurpose.Load
        );
        Duration = find.Duration();
        Inception = find.Inception(isOptional: HasDuration || IsOfChanges);
        Id = find.Id();
        Status = find.Status();
        Reason = find.Reason(Status);
        Lapse = find.Lapse(HasStatus, HasDuration);
        OtherExit = find.OtherExit();
        Reinstatement = find.Reinstatement();
        AsAt = find.AsAt();
        LastSeen = find.LastSeen();
        EntryDate = find.EntryDate();
        ReportedDate = find.ReportedDate();
        int[] taken =
        [
            Inception,
            Lapse,
            OtherExit,
            Reinstatement,
            AsAt,
            LastSeen,
            EntryDate,
            ReportedDate,
        ];
        FurtherExits = HasDuration ? [] : find.FurtherExits(taken, HasStatus);
        HasSpells = HasIds && HasInceptions && settings.Input.Duplicates == DuplicateRule.Spells;
        Count = find.Count(HasIds);
        Amount = find.Amount();
        var birth = HasInceptions ? find.Birth() : NoField;

        var keptColumns = new KeptColumnFinder(headerRow, Id, hasBirthDate: birth != NoField);
        Kept = keptColumns.FindAll(settings, purpose);
        Birth = Kept.Any(column => column.Field == FromBirthDate) ? birth : NoField;

        LayoutRules.RequireOwnColumns(this);
        if (purpose != FilePurpose.Scoring)
            LayoutRules.RequireCompanions(this, headerRow);
    }

    public string[] Headers { get; }

    public int Id { get; }

    public int Inception { get; }

    public int Status { get; }

    /// <summary>A reason for leaving beside the status. It can say more than the status.</summary>
    public int Reason { get; }

    public int Lapse { get; }

    public int OtherExit { get; }

    /// <summary>
    /// Columns of exit dates besides <see cref="Lapse"/> and <see cref="OtherExit"/>. To ignore one
    /// would read its policies as in force.
    /// </summary>
    public IReadOnlyList<(int Field, ExitColumn Kind)> FurtherExits { get; }

    /// <summary>The time in force, in place of the exit dates.</summary>
    public int Duration { get; }

    public int Reinstatement { get; }

    /// <summary>The date of a row, where a policy has one for each period.</summary>
    public int AsAt { get; }

    /// <summary>The day up to which a policy in force was observed.</summary>
    public int LastSeen { get; }

    /// <summary>The day from which a policy was observed.</summary>
    public int EntryDate { get; }

    /// <summary>The day on which an exit was recorded.</summary>
    public int ReportedDate { get; }

    /// <summary>Given only where an age is kept that depends on it.</summary>
    public int Birth { get; }

    public int Count { get; }

    public int Amount { get; }

    /// <summary>The only columns besides those above whose values are ever read.</summary>
    public IReadOnlyList<KeptColumn> Kept { get; }

    public bool HasIds => Id != NoField;

    /// <summary>Whether it is a file of changes, which lacks the inceptions or the exits.</summary>
    public bool IsOfChanges { get; }

    /// <summary>The fields that have a part, or are kept. Each is there once.</summary>
    public int[] FieldsRead =>
        field ??= [.. Roles.Union(Kept.Select(column => column.Field)).Where(read => read >= 0)];

    public bool HasInceptions => Inception != NoField;

    public bool HasDates => HasInceptions || !HasDuration;

    public bool HasExits => HasDuration || HasStatus || ExitDates.Length > 0;

    public bool HasDuration => Duration != NoField;

    public bool HasPeriods => AsAt != NoField;

    /// <summary>Whether each inception of an id is a policy of its own.</summary>
    public bool HasSpells { get; }

    /// <summary>The column that every policy's row has filled.</summary>
    public int Anchor =>
        (HasInceptions, HasDuration) switch
        {
            (true, _) => Inception,
            (_, true) => Duration,
            _ => Id,
        };

    public bool HasStatus => Status != NoField;

    public bool HasCounts => Count != NoField;

    public bool HasAmounts => Amount != NoField;

    public int[] DateFields =>
        Present([
            Inception,
            Lapse,
            OtherExit,
            Birth,
            Reinstatement,
            AsAt,
            LastSeen,
            EntryDate,
            ReportedDate,
            .. Further,
        ]);

    /// <summary>The columns whose dates end a policy.</summary>
    public int[] ExitDates => Present([.. Further, Lapse, OtherExit]);

    /// <summary>Every column that has a part, as against those that are only kept.</summary>
    public int[] Roles => [Id, Status, Reason, Duration, Count, Amount, .. DateFields];

    private IEnumerable<int> Further => FurtherExits.Select(column => column.Field);

    /// <summary>
    /// The position of a factor's or segment's column, or <see cref="FromBirthDate"/>.
    /// </summary>
    public int FieldOf(FactorSettings factor)
    {
        var name = ColumnNames.Key(factor.SourceColumn());
        return Kept.First(kept => kept.Name == name).Field;
    }

    private static int[] Present(int[] positions) => [.. positions.Except([NoField])];
}
