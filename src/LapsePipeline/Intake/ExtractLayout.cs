using LapsePipeline.Settings;

namespace LapsePipeline.Intake;

/// <param name="Name">The key it is stored under.</param>
/// <param name="Field">Its position, or <see cref="ExtractLayout.FromBirthDate"/>.</param>
internal sealed record KeptColumn(string Name, string Header, int Field);

/// <summary>Which column of a file or warehouse table plays which part. A position is −1 where there is none.</summary>
internal sealed class ExtractLayout
{
    public const int FromBirthDate = -2;

    private readonly string _source;

    /// <param name="source">The file or table, for messages.</param>
    /// <param name="isStudyOnly">For a file to be scored: only the study's columns and an inception date are needed.</param>
    public ExtractLayout(string source, string[] headers, LapseSettings settings, bool isStudyOnly = false)
    {
        (_source, Headers) = (source, headers);
        var columns = settings.Input.Columns;
        Inception = Role(nameof(columns.InceptionDate), columns.InceptionDate, ColumnNames.InceptionDate);
        if (Inception < 0) throw Missing("an inception date", "Name it in Input.Columns.InceptionDate.");

        Id = Role(nameof(columns.PolicyId), columns.PolicyId, ColumnNames.PolicyId);
        Status = Role(nameof(columns.Status), columns.Status, ColumnNames.Status, isStudyOnly);
        var reasons = Enumerable.Range(0, headers.Length).Where(i => ColumnNames.IsExitReason(headers[i])).ToList();
        if (Status < 0 && columns.Status is null)
        {
            List<int>[] guesses = [[.. Enumerable.Range(0, headers.Length).Where(i => ColumnNames.SuggestsStatus(headers[i]))], reasons, ColumnNames.Matches(headers, ColumnNames.StatusFlag)];
            Status = OnlyOne(nameof(columns.Status), Array.Find(guesses, found => found.Count > 0) ?? []);
        }

        Reason = Status < 0 ? -1 : reasons.FirstOrDefault(field => field != Status, -1);
        if (Status < 0 && columns.Status is null && !isStudyOnly && settings.Input.Statuses != new StatusSettings())
            throw Missing("a status, though Input.Statuses is set", "Name it in Input.Columns.Status.");

        Lapse = Role(nameof(columns.LapseDate), columns.LapseDate, Status < 0 ? ColumnNames.LapseDate : [.. ColumnNames.LapseDate, .. ColumnNames.EndDate], isStudyOnly);
        if (Lapse < 0 && !isStudyOnly) throw Missing("a lapse date", "Name it in Input.Columns.LapseDate.");
        OtherExit = Role(nameof(columns.OtherExitDate), columns.OtherExitDate, ColumnNames.OtherExitDate, isStudyOnly);
        FurtherExits =
        [
            .. from column in headers.Index()
               let kind = ColumnNames.ExitColumnOf(column.Item)
               where kind is not null && column.Index != Lapse && column.Index != OtherExit && column.Index != Inception && (Status >= 0 || (kind != ExitColumn.Maturity && columns.OtherExitDate != ""))
               select (column.Index, kind.Value),
        ];
        Count = Role(nameof(columns.Count), columns.Count, Id < 0 ? ColumnNames.CountWithoutIds : ColumnNames.Count, isStudyOnly);
        Amount = Role(nameof(columns.Amount), columns.Amount, [], isStudyOnly);
        var hasAge = ColumnNames.Matches(headers, ColumnNames.For(FactorSettings.Age)).Count > 0;
        Birth = Role(nameof(columns.BirthDate), columns.BirthDate, hasAge ? [] : ColumnNames.BirthDate);

        Kept = [.. Wanted(settings, isStudyOnly).DistinctBy(wanted => ColumnNames.Key(wanted.Column)).Select(Keep).OfType<KeptColumn>()];
        if (!Kept.Any(column => column.Field == FromBirthDate)) Birth = -1;
        if (new[] { Inception, Lapse, OtherExit, Status, Id }.Where(field => field >= 0).GroupBy(field => field).FirstOrDefault(group => group.Count() > 1) is { } twice
            && !(twice.Key == Lapse && twice.Key == OtherExit && twice.Count() == 2 && Status >= 0))
            throw LapseException.Usage($"Input.Columns uses the column '{headers[twice.Key]}' for two things. Give each its own column.");
    }

    public string[] Headers { get; }

    public int Id { get; }

    public int Inception { get; }

    public int Lapse { get; }

    public int Status { get; }

    /// <summary>A reason for leaving beside the status. It can say more than the status does.</summary>
    public int Reason { get; }

    /// <summary>Columns of exit dates besides <see cref="Lapse"/> and <see cref="OtherExit"/>. To ignore one would read its policies as in force.</summary>
    public IReadOnlyList<(int Field, ExitColumn Kind)> FurtherExits { get; }

    public int OtherExit { get; }

    public int Birth { get; }

    public int Count { get; }

    public int Amount { get; }

    /// <summary>The only columns besides those above whose values are ever read.</summary>
    public IReadOnlyList<KeptColumn> Kept { get; }

    public int[] DateFields => [.. new[] { Inception, Lapse, OtherExit, Birth }.Concat(FurtherExits.Select(column => column.Field)).Where(position => position >= 0).Distinct()];

    /// <summary>The position of a factor's or segment's column, or <see cref="FromBirthDate"/>.</summary>
    public int FieldOf(FactorSettings factor) => Kept.First(kept => kept.Name == ColumnNames.Key(factor.SourceColumn())).Field;

    /// <summary>How much a row looks like the header of an extract.</summary>
    public static int Score(string[] row, ColumnSettings columns)
    {
        var keys = row.Select(ColumnNames.Key).ToHashSet();
        bool Has(string? mapped, string[][] ranks) => string.IsNullOrEmpty(mapped) ? ranks.Any(keys.Overlaps) : keys.Contains(ColumnNames.Key(mapped));
        return (Has(columns.InceptionDate, ColumnNames.InceptionDate) ? 2 : 0) + (Has(columns.LapseDate, [.. ColumnNames.LapseDate, .. ColumnNames.EndDate]) ? 2 : 0)
            + (Has(columns.PolicyId, ColumnNames.PolicyId) ? 1 : 0);
    }

    private static IEnumerable<(string Column, string? Key)> Wanted(LapseSettings settings, bool isStudyOnly)
    {
        var factors = settings.Study.Factors ?? FactorSettings.Defaults();
        foreach (var column in settings.Study.SegmentBy ?? [])
            yield return (Array.Find(factors, factor => factor.IsNamed(column))?.SourceColumn() ?? column, "Study.SegmentBy");
        foreach (var column in isStudyOnly ? [] : settings.Input.Keep ?? []) yield return (column, "Input.Keep");
        foreach (var factor in factors) yield return (factor.SourceColumn(), settings.Study.Factors is null ? null : "Study.Factors");
        if (!string.IsNullOrEmpty(settings.Input.Columns.BirthDate)) yield return (FactorSettings.Age, null);
    }

    private KeptColumn? Keep((string Column, string? Key) wanted)
    {
        var name = ColumnNames.Key(wanted.Column);
        if (name == FactorSettings.Age && Birth >= 0) return new KeptColumn(name, name, FromBirthDate);

        var found = Exactly(wanted.Column, ColumnNames.Matches(Headers, wanted.Key is null ? ColumnNames.ForDefault(name) : ColumnNames.For(wanted.Column)));
        if (found.Count > 1) throw Ambiguous(found, $"'{wanted.Column}'", "Rename one, or give the factor a \"Column\".");
        if (found.Count == 0) return wanted.Key is null ? null : throw Missing($"'{wanted.Column}', which {wanted.Key} names", "Correct the name, or add the column to the extract.");
        return found[0] == Id
            ? throw LapseException.Usage($"{wanted.Key} uses '{wanted.Column}', which is the policy id: every policy would be a group of its own. Choose a column with few values.")
            : new KeptColumn(name, Headers[found[0]], found[0]);
    }

    private int Role(string key, string? mapped, string[][] ranks, bool isOptional = false)
    {
        if (mapped is null) return OnlyOne(key, ColumnNames.Matches(Headers, ranks));
        if (mapped.Length == 0) return -1;
        var field = OnlyOne(key, Exactly(mapped, ColumnNames.Matches(Headers, [[ColumnNames.Key(mapped)]])));
        return field >= 0 || isOptional ? field : throw Missing($"'{mapped}', which Input.Columns.{key} names", "Correct the name.");
    }

    // Between "premium" and "premium %", the one spelt as in the settings.
    private List<int> Exactly(string name, List<int> found) =>
        found.FindAll(field => Headers[field].Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is [_] exact ? exact : found;

    private int OnlyOne(string key, List<int> found) =>
        found.Count > 1 ? throw Ambiguous(found, key, $"Choose with Input.Columns.{key}, or rename one.") : found.Count == 1 ? found[0] : -1;

    private LapseException Ambiguous(List<int> found, string part, string fix) =>
        LapseException.Refused($"{_source}: the columns {string.Join(" and ", found.Select(field => $"'{Headers[field]}'"))} could each be {part}. {fix}");

    // Without a header the first row is a policy, so the names found go in the detail, which is never logged.
    private LapseException Missing(string what, string fix) => LapseException.Refused($"{_source} has no column for {what}. {fix}", $"Columns found: {ColumnNames.Listed(Headers)}");
}
