using LapsePipeline.Grouping;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Store;

namespace LapsePipeline.Warehouses;

/// <summary>
/// The one aggregate query. It does no month arithmetic: it only splits dates into months and days,
/// and keeps policies apart wherever a comparison of days could change a duration. So any policy of
/// a cell, and one with the cell's mean days, has the same intervals, and that one goes through the
/// same code as a policy from a file.
/// </summary>
internal sealed class CountingQuery(
    Warehouse sql,
    ExtractLayout layout,
    ColumnExpressions columns,
    Tally tally,
    int today
)
{
    private const string IsEnteredLate = $"{RowValues.Entry} > {RowValues.Inception}";

    private readonly LevelKeys _levels = new(sql, layout, columns);

    /// <summary>Whether a cell holds its policies' levels period by period.</summary>
    public bool HasHistories =>
        layout.HasPeriods && tally.Coders.Any(coder => coder.Settings.Timing is not null);

    private DateKeys Dates => field ??= new DateKeys(sql, tally, today, HasOwnDates());

    private PolicyRows Rows =>
        field ??= layout.HasPeriods
            ? new PeriodRows(sql, [.. NamedValues()], RepeatedIds.PolicyKey(layout, columns))
            : new PolicyRows(sql, [.. NamedValues()]);

    /// <summary>Hands over each cell. It returns only if the whole reply arrived.</summary>
    public Task Run(Action<CountedCell> onCell, CancellationToken cancellation)
    {
        List<Output> aggregates = [.. Counts(), .. Amounts(), .. DayAggregates()];
        List<Output> keys = [.. KeysOfDates(), .. KeysOfOwnDates(), .. KeysOfValues()];

        var query = Rows.Grouping(
            aggregates.ConvertAll(aggregate => aggregate.Sql),
            keys.ConvertAll(key => key.Sql)
        );

        var names = aggregates.Concat(keys).Select(output => output.Name);
        var reply = new CountingReply(sql, [.. names]);
        return sql.Query(query, row => onCell(reply.Read(row)), cancellation);
    }

    /// <summary>Every as-at date in a table of periods.</summary>
    public async Task<ExtractCalendar> Calendar(CancellationToken cancellation)
    {
        NamedValue asAt = new(RowValues.AsAt, columns.Date(layout.AsAt));
        var query = sql.Grouping(sql.Table, [asAt], ["count(*)"], [sql.IntegerText(asAt.Name)]);
        var days = new SortedSet<int>();
        await sql.Query(
            query,
            row => days.Add(CountingReply.DayOf(sql.AsCount(row[^1]))),
            cancellation
        );

        days.RemoveWhere(day => day < 0);
        return days.Count == 0 ? ExtractCalendar.Empty : new ExtractCalendar(days.Min, [.. days]);
    }

    private string? HasOwnDates()
    {
        if (HasHistories)
            return "1 = 1";
        return layout.EntryDate >= 0 ? IsEnteredLate : null;
    }

    private IEnumerable<NamedValue> NamedValues()
    {
        yield return new(RowValues.Inception, columns.Date(layout.Inception));
        yield return new(RowValues.Lapse, columns.Date(layout.Lapse));

        if (layout.OtherExit >= 0)
            yield return new(RowValues.OtherExit, columns.Date(layout.OtherExit));

        if (layout.Count >= 0)
            yield return new(RowValues.Count, columns.RequiredNumber(layout.Count));

        if (layout.Amount >= 0)
            yield return new(RowValues.Amount, columns.OptionalNumber(layout.Amount));

        if (layout.Id >= 0)
            yield return new(RowValues.HasNoId, columns.IsBlank(layout.Id));

        if (layout.Birth >= 0)
            yield return new(RowValues.Birth, columns.Date(layout.Birth));

        if (layout.EntryDate >= 0)
            yield return new(RowValues.Entry, columns.Date(layout.EntryDate));

        if (layout.HasPeriods)
            yield return new(RowValues.AsAt, columns.Date(layout.AsAt));
    }

    private Output[] Counts()
    {
        var policies = layout.Count < 0 ? "count(*)" : $"sum({PoliciesInRow()})";
        return
        [
            new(CellColumn.Rows, "count(*)"),
            new(CellColumn.TableRows, Rows.TableRows),
            new(CellColumn.Policies, policies),
        ];
    }

    private Output[] Amounts()
    {
        var amount = RowValues.Amount;
        var policies = PoliciesInRow();
        var isKnown = $"{amount} >= 0";

        // A row of n policies stands for n amounts of amount / n, whose squares sum to amount² / n.
        var squares = $"{amount} * {amount} / {policies}";
        var hasSquares = $"{isKnown} AND {policies} > 0";

        return
        [
            new(CellColumn.PoliciesWithoutAmount, Sum(sql.Choose(isKnown, "0", policies))),
            new(CellColumn.Amount, Sum(sql.Choose(isKnown, amount, "0"))),
            new(CellColumn.SquaredAmounts, Sum(sql.Choose(hasSquares, squares, "0"))),
        ];

        string Sum(string value) => layout.Amount < 0 ? "0" : $"sum({value})";
    }

    private string PoliciesInRow() =>
        layout.Count < 0 ? "1" : sql.Choose($"{RowValues.Count} > 0", RowValues.Count, "0");

    private Output[] DayAggregates()
    {
        var inceptionDay = DateKeys.Day(RowValues.Inception);
        var lapseDay = DateKeys.Day(RowValues.Lapse);
        var otherExitDay = DateKeys.Day(RowValues.OtherExit);
        var hasOtherExits = layout.OtherExit >= 0;

        return
        [
            new(CellColumn.SumOfInceptionDays, $"sum({inceptionDay})"),
            new(CellColumn.SumOfLapseDays, $"sum({lapseDay})"),
            new(CellColumn.SumOfOtherExitDays, hasOtherExits ? $"sum({otherExitDay})" : "0"),
            new(CellColumn.LatestInceptionDay, $"max({inceptionDay})"),
            new(CellColumn.LatestLapseDay, $"max({lapseDay})"),
            new(CellColumn.LatestOtherExitDay, hasOtherExits ? $"max({otherExitDay})" : "0"),
        ];
    }

    private IEnumerable<Output> KeysOfDates()
    {
        var inceptionDayClass = Dates.InceptionDayClass(columns.KindOf(layout.Inception));
        yield return new(CellColumn.InceptionMonth, Dates.Month(RowValues.Inception));
        yield return new(CellColumn.InceptionDayClass, inceptionDayClass);

        var lapseDayClass = Dates.ExitDayClass(RowValues.Lapse, columns.KindOf(layout.Lapse));
        yield return new(CellColumn.LapseMonth, Dates.Month(RowValues.Lapse));
        yield return new(CellColumn.LapseDayClass, lapseDayClass);

        if (layout.OtherExit < 0)
            yield break;

        var otherExitKind = columns.KindOf(layout.OtherExit);
        var otherExitDayClass = Dates.ExitDayClass(RowValues.OtherExit, otherExitKind);
        yield return new(CellColumn.OtherExitMonth, Dates.Month(RowValues.OtherExit));
        yield return new(CellColumn.OtherExitDayClass, otherExitDayClass);
        yield return new(CellColumn.OtherExitIsEarlier, Dates.OtherExitIsEarlier());
    }

    private IEnumerable<Output> KeysOfOwnDates()
    {
        if (layout.EntryDate >= 0)
        {
            var isUnreadable = $"{RowValues.Entry} = {ColumnExpressions.UnreadableDate}";
            var entry = sql.Choose(
                $"{IsEnteredLate} OR {isUnreadable}",
                RowValues.Entry,
                ColumnExpressions.NoDate
            );
            yield return new(CellColumn.EntryDate, entry);
        }

        if (HasHistories && Rows is PeriodRows periods)
            yield return new(CellColumn.AsAtDates, periods.Each(sql.IntegerText(RowValues.AsAt)));
    }

    private IEnumerable<Output> KeysOfValues()
    {
        if (layout.Status >= 0)
            yield return new(CellColumn.Status, Rows.Last(columns.Text(layout.Status)));

        if (layout.Reason >= 0)
            yield return new(CellColumn.Reason, Rows.Last(columns.Text(layout.Reason)));

        if (ProblemKey.Sql(sql, layout) is { } problem)
            yield return new(CellColumn.Problem, Rows.Last(problem));

        foreach (var factor in tally.Coders.Select(coder => coder.Settings))
        {
            var level =
                factor.Timing is not null && Rows is PeriodRows periods
                    ? _levels.ForEachPeriod(factor, periods)
                    : Rows.First(_levels.For(factor));
            yield return new(CellColumn.Level, level);
        }
    }

    /// <summary>An aggregate or a key, and the name that it is read by.</summary>
    private sealed record Output(CellColumn Name, string Sql);
}
