using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Evidence;

/// <summary>
/// Looks at the values of the columns that a load does not read, for any that seem to bear on
/// exits. To pass one over in silence would give wrong counts that nothing else shows.
/// </summary>
internal sealed class IgnoredColumns(
    string path,
    ColumnSample sample,
    ExtractLayout layout,
    InputSettings input
)
{
    public const int RowsToJudgeBy = 5_000;

    private const string WayOut = "If it has no bearing, list it in Input.Ignore.";

    private readonly List<SampledColumn> _unread =
    [
        .. sample.Usable.Where(column => MayBeUnread(column.Field, layout)),
    ];

    private readonly StatusWords _statuses = new(input, header: "");

    private readonly int[] _exitDates = layout.ExitDates;

    private SampledColumn Inception => sample.Columns[layout.Inception];

    private SampledColumn Lapse => sample.Columns[layout.Lapse];

    /// <summary>
    /// A warning for each column that may have been misread.
    /// </summary>
    public List<Warning> Judge()
    {
        if (!layout.HasInceptions || layout.Lapse < 0 || !Inception.IsDates)
            return [];

        var doubts = _unread.Select(column =>
            column.IsDates ? DoubtAboutDates(column) : DoubtAboutWords(column)
        );
        return
        [
            .. doubts
                .OfType<string>()
                .Select(doubt => new Warning("column_ignored", $"{path}: {doubt} {WayOut}")),
        ];
    }

    // Beside a status, a further column of exits is read only where the first is blank.
    private static bool MayBeUnread(int field, ExtractLayout layout) =>
        !layout.Roles.Contains(field)
        || (layout.HasStatus && layout.FurtherExits.Any(further => further.Field == field));

    private bool HasLeft(int row) =>
        _exitDates.Any(field =>
            sample.Columns[field].IsDates && sample.Columns[field].HasPassed(row, sample.Today)
        );

    private string? DoubtAboutDates(SampledColumn dates)
    {
        var hasAnyPassed = dates.Filled.Any(row => dates.HasPassed(row, sample.Today));
        if (!dates.Follows(Inception) || !hasAnyPassed)
            return null;

        var mayRival = input.Columns.LapseDate is null && Lapse.IsDates && !Lapse.IsFull;
        if (mayRival && dates.IsFilledAlike(Lapse) && dates.GapsTo(Lapse).Median() != 0)
        {
            return $"{Lapse.Quoted} was taken as the lapse date, and {dates.Quoted} dates the same "
                + "exits differently. Name the day that cover ends in Input.Columns.LapseDate.";
        }

        // A status says who left, whatever other dates there are.
        if (layout.HasStatus || dates.Suggests(HeaderHint.Event))
            return null;

        if (Lapse.IsDates && dates.MayUndo(Lapse) && input.Columns.ReinstatementDate is null)
        {
            return $"{dates.Quoted} was not read, and comes only after some lapses. If it undoes "
                + "them, name it in Input.Columns.ReinstatementDate.";
        }

        return input.Columns.OtherExitDate == "" ? null : DoubtAboutOtherExits(dates);
    }

    private string? DoubtAboutOtherExits(SampledColumn dates)
    {
        var isNamedExit = dates.Suggests(HeaderHint.OtherExit) || dates.Suggests(HeaderHint.Exit);
        var looksLikeExit = !dates.IsFull && !(Lapse.IsDates && dates.IsWithinLifeTo(Lapse));
        var inForce = sample.AllRows.Where(row => !HasLeft(row));
        var passed = inForce.Share(row => dates.HasPassed(row, sample.Today));

        // One that nearly all in force have, such as the next renewal, ends none of them.
        if (!(isNamedExit || (looksLikeExit && passed < SampledColumn.NearlyAll)) || passed == 0)
            return null;

        return $"{dates.Quoted} was not read, and has a past date for {passed:0.#%} of "
            + "the policies "
            + "counted as in force. If they left then, name it in Input.Columns.OtherExitDate, or "
            + "let 'lapse init FILE' draft the settings.";
    }

    private string? DoubtAboutWords(SampledColumn column)
    {
        if (!column.IsCategory)
            return null;
        if (input.Columns.Status == "")
            return DoubtAboutDeathFlag(column);

        static bool IsOtherExit(string value) =>
            StatusWords.PlainMeaning(value) == PolicyStatus.OtherExit
            || HeaderHint.OtherExit.IsIn(value);

        if (ExitFlag.AgreeingWith(column, HasLeft) is not { } flag)
            return DoubtAboutDeathFlag(column) ?? DoubtAboutNamedFlag(column);

        var mayHideOtherExits = layout.HasStatus
            ? flag.Leaving.Any(value =>
                IsOtherExit(value) && column.Values[value].Share(IsStatedLapse) > 0.5
            )
            : flag.Leaving.Count > 1 && layout.OtherExit < 0;
        return mayHideOtherExits
            ? $"{column.Quoted} was not read, and tells {flag.Leaving.Count} kinds of exit apart. "
                + "If some are no lapses, name it in Input.Columns.Status."
            : null;
    }

    private string? DoubtAboutDeathFlag(SampledColumn column)
    {
        if (!column.Suggests(HeaderHint.OtherExit) || layout.OtherExit >= 0)
            return null;

        bool IsLapse(int row) => layout.HasStatus ? IsStatedLapse(row) : HasLeft(row);

        var marked = sample.AllRows.Where(row => YesOrNo.IsYes(column.Cells[row]));
        return marked.Share(IsLapse) >= SampledColumn.NearlyAll
            ? $"{column.Quoted} was not read, and marks some of the exits that count as lapses. "
                + "If they are none, give the file one status column that names each kind of exit."
            : null;
    }

    private string? DoubtAboutNamedFlag(SampledColumn column) =>
        !layout.HasStatus && Lapse.IsFull && column.Suggests(HeaderHint.HasLeft)
            ? $"every row has a {Lapse.Quoted}, so all count as lapsed, and "
                + $"{column.Quoted} was not "
                + "read. If it says who left, name it in Input.Columns.Status."
            : null;

    private bool IsStatedLapse(int row) =>
        _statuses.Meaning(sample.Columns[layout.Status].Cells[row]) == PolicyStatus.Lapsed;
}
