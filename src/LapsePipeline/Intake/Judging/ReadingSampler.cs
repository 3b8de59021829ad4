using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;

namespace LapsePipeline.Intake.Judging;

/// <summary>
/// Samples an extract's rows as they are read, for <see cref="IgnoredColumns"/> and the
/// <see cref="ReadingCheck"/>.
/// </summary>
internal sealed class ReadingSampler(Extract extract)
{
    private readonly ExtractLayout _layout = extract.Layout;
    private readonly RowSample _rows = new(
        IgnoredColumns.RowsToJudgeBy,
        extract.Layout.Headers.Length
    );

    /// <summary>Ask once the last row has been read.</summary>
    private ColumnSample Sample =>
        field ??= new(_layout.Headers, _rows.Rows, _rows.Seen, extract.Input, extract.Today);

    /// <summary>Call it before the first row is read.</summary>
    /// <param name="checkedUpTo">Today or the cut-off, if the reading is to be checked.</param>
    public static ReadingSampler AttachTo(Extract extract, int? checkedUpTo)
    {
        var watch = new ReadingSampler(extract);
        if (checkedUpTo is { } lastDay)
            extract.Implied = new ImpliedBook(
                extract.Layout.HasDates ? lastDay : Undated.AfterEveryEnd
            );
        if (checkedUpTo is not null || watch.HasUnreadColumns())
            extract.OnRow += watch.Offer;
        return watch;
    }

    /// <summary>Ask once any periods have been folded.</summary>
    public List<Doubt> Doubts() =>
        extract.Implied is { } book && _rows.Seen > 0
            ? [.. new ReadingCheck(extract, book, Sample, _rows.Policies).Doubts()]
            : [];

    /// <inheritdoc cref="IgnoredColumns.Judge"/>
    public List<Warning> Judge() =>
        _rows.Seen == 0
            ? []
            : new IgnoredColumns(extract.Name, Sample, _layout, extract.Input).Judge();

    /// <summary>
    /// Where no status is read: the header of a column that has a word such as "Death" beside some
    /// lapse dates, and nowhere else.
    /// </summary>
    public string? StatusColumn()
    {
        var mayLackStatus = !_layout.HasStatus && extract.Input.Columns.Status is null;
        if (_rows.Seen == 0 || !mayLackStatus || _layout.Lapse == ExtractLayout.NoField)
            return null;

        bool TellsOfOtherExits(SampledColumn column)
        {
            var words = column.Values.Where(value =>
                StatusWords.PlainMeaning(value.Key) == PolicyStatus.OtherExit
            );
            return words.SelectMany(rows => rows).Share(Sample.Columns[_layout.Lapse].Has)
                >= SampledColumn.NearlyAll;
        }

        var unread = Sample.Usable.Where(column => !_layout.Roles.Contains(column.Field));
        return unread
            .FirstOrDefault(column => column.IsCategory && TellsOfOtherExits(column))
            ?.Header;
    }

    private void Offer()
    {
        if (extract.Problem is null)
            _rows.Offer(extract.Row, extract.Policy);
    }

    // A further column of exits is read only for some rows.
    private bool HasUnreadColumns()
    {
        var fields = Enumerable.Range(0, _layout.Headers.Length);
        return fields.Except(_layout.Roles).Any() || _layout.FurtherExits.Count > 0;
    }
}
