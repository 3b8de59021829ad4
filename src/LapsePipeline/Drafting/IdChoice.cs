using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// An id is nearly unique, or repeats with the same inception for each period, or repeats for
/// spells that follow each other.
/// </summary>
internal sealed class IdChoice(ColumnSample sample, Reading reading, SampledColumn? inception)
{
    private const string Part = nameof(ColumnSettings.PolicyId);
    private const string AsAtPart = nameof(ColumnSettings.AsAtDate);

    // A load sets aside this share of conflicting rows without refusing the file.
    private const double NearlyUnique = 0.995;

    private readonly List<SampledColumn> _candidates = reading.Given.PolicyId is { } given
        ? [.. sample.Columns.Where(column => column == sample.Named(given))]
        : [.. sample.Usable.Where(RepeatedIds.MayBeId)];

    public SampledColumn? Id { get; private set; }

    /// <summary>The column that orders a policy's rows, if it has one for each period.</summary>
    public SampledColumn? Period { get; private set; }

    /// <summary>Whether counting policies takes more than counting rows.</summary>
    public bool Repeats => Id is not null && Id.Values.Count < sample.Rows;

    private IEnumerable<SampledColumn> Ends =>
        sample.Usable.Where(column =>
            column.IsDates
            && inception is not null
            && column != inception
            && column.Follows(inception)
        );

    public void Choose()
    {
        var repeated = RepeatedIds.Among(_candidates, inception);
        var isFound =
            TakeGivenPeriod()
            || repeated.Exists(TakeAsPeriods)
            || repeated.Exists(TakeAsChain)
            || TakeUnique(IsNamedAsId)
            || repeated.Exists(ids => IsNamedAsId(ids.Id) && TakeAsRepeating(ids))
            || TakeUnique(IsUniqueCode)
            || repeated.Exists(ids => AreSpells(ids) && TakeAsRepeating(ids));
        if (isFound)
            return;

        // A load would take a column with a usual name.
        var hasUsualName = ColumnNames.Matches(sample.Headers, ColumnNames.PolicyId).Count > 0;
        if (reading.Given.PolicyId is null && hasUsualName)
            reading.Input.Columns.PolicyId = "";
        reading.Notes.Add(
            "There is no policy id column, so each file will have to replace the whole book "
                + "(--replace)."
        );
    }

    private bool IsNamedAsId(SampledColumn column) =>
        IsSurelyId(column) || column.Suggests(HeaderHint.Id);

    private bool IsSurelyId(SampledColumn column) =>
        reading.Given.PolicyId is not null || column == sample.WithUsualName(ColumnNames.PolicyId);

    private bool IsUniqueCode(SampledColumn column) =>
        column.Values.Count == sample.Rows && !column.Cells.Any(cell => cell.Contains(' '));

    private bool TakeGivenPeriod()
    {
        Period = sample.Named(reading.Given.AsAtDate);
        if (Period is null || _candidates.Count == 0)
            return false;

        Id = reading.Choose(Part, HeaderHint.Id.Prefer(_candidates)[0], "its name");
        reading.Choose(AsAtPart, Period, "");
        return true;
    }

    private bool TakeUnique(Func<SampledColumn, bool> isAllowed)
    {
        // In part of a file, any repeat stands for many more.
        var fewestValues = sample.IsWholeFile ? NearlyUnique * sample.Rows : sample.Rows - 1;
        var unique = _candidates.FindAll(column =>
            column.Values.Count >= fewestValues && isAllowed(column)
        );
        if (unique.Count == 0)
            return false;

        var usual = unique.Find(column => column == sample.WithUsualName(ColumnNames.PolicyId));
        Id = reading.Choose(Part, usual ?? unique[0], "each row has its own");
        return true;
    }

    private bool TakeAsPeriods(RepeatedIds ids)
    {
        if (reading.Given.AsAtDate == "" || ids.PeriodAmong(sample.Usable) is not { } period)
            return false;

        Id = reading.Choose(Part, ids.Id, "it repeats with the same inception");
        Period = reading.Choose(
            AsAtPart,
            period,
            "it tells a policy's rows apart, so each is a period"
        );
        return true;
    }

    // A row for each term, which starts as the last one ends. The first is the inception.
    private bool TakeAsChain(RepeatedIds ids)
    {
        var leastAdjoining = sample.IsWholeFile ? 0.6 : 0.1;
        if (reading.Given.AsAtDate == "" || inception is null)
            return false;
        if (
            Ends.FirstOrDefault(ends => ids.AreTerms(ends, inception, leastAdjoining))
            is not { } endOfTerm
        )
            return false;

        reading.EndOfTerm = endOfTerm.Header;

        Id = reading.Choose(Part, ids.Id, "it repeats, each row starting as the last one ends");
        Period = reading.Choose(
            AsAtPart,
            inception,
            "so each row is a period, and the first is the inception"
        );
        return true;
    }

    private bool AreSpells(RepeatedIds ids) =>
        inception is not null && Ends.Any(ends => ids.AreSpells(ends, inception));

    private bool TakeAsRepeating(RepeatedIds ids)
    {
        // The id of an agent or a branch has many rows.
        var hasFewRows = 2 * ids.Id.Values.Count >= sample.Rows;
        if (!hasFewRows && !IsSurelyId(ids.Id) && !AreSpells(ids))
            return false;
        if (ids.SameInception >= 0.5)
            return TakeAsDuplicates(ids);

        // Two policies of one holder that start together could not be told apart.
        var spells = sample
            .AllRows.DistinctBy(row => (ids.Id.Cells[row], inception?.Days[row]))
            .Count();
        var fewestSpells = IsSurelyId(ids.Id) ? NearlyUnique * sample.Rows : sample.Rows;
        if (spells < fewestSpells && reading.Given.PolicyId is null)
            return false;

        Id = reading.Choose(
            Part,
            ids.Id,
            "it repeats with other inceptions, so each spell is a policy"
        );
        if (reading.Input.Duplicates == DuplicateRule.Reject)
            reading.Input.Duplicates = DuplicateRule.Spells;
        return true;
    }

    private bool TakeAsDuplicates(RepeatedIds ids)
    {
        bool AreCopies(int[] rows) =>
            sample.Usable.All(column => rows.DistinctBy(row => column.Cells[row]).Count() == 1);

        if (ids.Groups.TrueForAll(AreCopies) || reading.Input.Duplicates != DuplicateRule.Reject)
        {
            Id = reading.Choose(Part, ids.Id, "its repeats are of the same policy");
            return true;
        }

        if (reading.Given.PolicyId is not null)
        {
            Id = reading.Choose(Part, ids.Id, "");
            ChooseAmongRepeats(ids);
            return true;
        }

        Id = reading.AskColumn(
            Part,
            $"{ids.Id.Quoted} repeats on rows that differ, and "
                + "nothing dates them. Is it the policy "
                + "id, or is each row a policy of its own (\"\")?",
            [ids.Id],
            mayBeNone: true
        );
        ChooseAmongRepeats(ids);
        return true;
    }

    // Which row stands matters only where they disagree on an exit.
    private void ChooseAmongRepeats(RepeatedIds ids)
    {
        const string key = nameof(InputSettings.Duplicates);
        bool IsLostByLastRow(SampledColumn ends) =>
            ids.Groups.Exists(rows => rows.Any(ends.Has) && !ends.Has(rows[^1]));

        if (Ends.Any(IsLostByLastRow))
            reading.Ask(
                key,
                "Some policies have an exit, and a later row without one. Which row stands?",
                nameof(DuplicateRule.ExitWins),
                nameof(DuplicateRule.LastWins)
            );
        else
            reading.Input.Duplicates = DuplicateRule.LastWins;
    }
}
