using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Counting;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Warehouses;

/// <summary>
/// Counts a cell whose policies share a history of levels, by the code that cuts a stored policy
/// into episodes.
/// </summary>
internal sealed class CellHistory
{
    private readonly PolicyPeriods _periods;
    private readonly EpisodeCounter _episodes;
    private readonly PolicyRecord.Builder _row = new();

    /// <param name="calendar">Every as-at date in the table.</param>
    public CellHistory(Tally tally, ExtractCalendar calendar)
    {
        // The server has worked out each change, and so it is its period's own value.
        static TimedColumn ColumnOf(LevelCoder coder, int slot) =>
            new(
                slot,
                coder.Settings.Timing is Timing.Change ? Timing.Current : coder.Settings.Timing
            );

        _periods = new PolicyPeriods(tally.Clock, calendar);
        _episodes = new EpisodeCounter(
            tally,
            [.. tally.Coders.Select(ColumnOf)],
            Array.ConvertAll(tally.Coders, coder => new ValueCoder(coder))
        );
    }

    /// <param name="plain">Turns a value into what a load would have stored.</param>
    public void Count(CountedCell cell, in Policy policy, Func<string, string> plain)
    {
        var lists = Array.ConvertAll(cell.Values, list => list.Split(PeriodRows.Separator));
        ReadOnlySpan<byte> RowOf(int period) =>
            Columns(lists.Select(list => plain(list[Math.Min(period, list.Length - 1)])));

        _periods.History.Clear();
        _periods.History.HasPeriods = true;
        foreach (var (period, digits) in cell.AsAtDates.Split(PeriodRows.Separator).Index())
        {
            if (CountingReply.DayOf(long.Parse(digits)) is >= 0 and var day)
                _periods.History.Add(day, RowOf(period));
        }

        _periods.Divide(policy);
        _episodes.Count(policy, RowOf(0), _periods, cell.Squares);
    }

    private ReadOnlySpan<byte> Columns(IEnumerable<string> values)
    {
        _row.Start(stamp: 0);
        _row.AddId([]);
        _row.Add(default);
        foreach (var value in values)
        {
            ShortText.TryWriteUtf8(value, _row.Room, out var length);
            _row.EndColumn(length);
        }

        _row.Finish().Read(out var columns);
        return columns;
    }
}
