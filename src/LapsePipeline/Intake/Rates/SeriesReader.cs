using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// Reads an outside series into months. Several values in a month are averaged, and a value for a
/// quarter or a year holds for each of its months.
/// </summary>
internal sealed class SeriesReader
{
    private const int LongestStep = 12;

    private static readonly string[][] DateNames = ColumnNames.Ranks(
        "month date yearmonth observationdate timeperiod period",
        "quarter time day year"
    );

    private readonly SeriesSettings _series;
    private readonly NumberTable _table;
    private readonly MissingValues _missing;
    private readonly int _dateColumn;
    private readonly int _valueColumn;

    public SeriesReader(string path, SeriesSettings series, InputSettings input)
    {
        _series = series;
        _missing = new MissingValues(input.MissingValues);
        _table = NumberTable.Open(path, input, Score);
        _dateColumn = Math.Max(0, _table.Find(DateNames));
        _valueColumn = FindValues();
    }

    private string[][] ValueNames =>
        [
            [ColumnNames.Key(_series.Column ?? _series.Name)],
        ];

    public SeriesValues Read()
    {
        var rows = _table.ReadRows(RowOf).FindAll(row => row.Value is not null);
        if (rows.Count == 0)
            throw _table.HeaderRefusal(
                $"the column '{_table.Header[_valueColumn]}' has no values."
            );

        var dates = SeriesDates.Read(rows.ConvertAll(row => row.Date));
        var seen = new HashSet<int>();
        foreach (var (row, (day, _)) in rows.Zip(dates))
        {
            if (day < 0)
                throw _table.Refusal(
                    row.Line,
                    $"'{row.Date}' is not a date, a month, a quarter or a year. Write it like 2024-03."
                );
            if (!seen.Add(day))
                throw _table.Refusal(
                    row.Line,
                    $"an earlier row has a value for {row.Date}. Keep one row for each date."
                );
        }

        var byMonth = rows.Zip(dates)
            .GroupBy(each => Days.Month(each.Second.Day), each => each.First.Value)
            .ToDictionary(month => month.Key, month => month.Average());
        return Spread(byMonth, leastStep: dates.Min(date => date.Months));
    }

    private int Score(string[] header) =>
        new[] { DateNames, ValueNames }.Count(names =>
            ColumnNames.Matches(header, names).Count > 0
        );

    private int FindValues()
    {
        var named = _table.Find(ValueNames);
        if (named != NumberTable.NoColumn)
            return named;

        var others = Enumerable
            .Range(0, _table.Header.Length)
            .Where(column => column != _dateColumn && _table.Header[column].Length > 0);
        return _series.Column is null && others.ToList() is [var only]
            ? only
            : throw _table.HeaderRefusal(
                $"there is no column '{_series.Column ?? _series.Name}' for the series {_series.Name}. "
                    + $"Name one of these in its Column: {ColumnNames.Listed(_table.Header)}."
            );
    }

    private Row RowOf(TableReader row) =>
        new(
            row.Line,
            row[_dateColumn].ToString(),
            _missing.Contains(row[_valueColumn]) ? null : _table.Number(row, _valueColumn)
        );

    // Each value holds for the commonest step between two. A longer wait is a gap.
    private SeriesValues Spread(Dictionary<int, double?> byMonth, int leastStep)
    {
        var months = byMonth.Keys.Order().ToList();
        var steps = months.Zip(months.Skip(1), (month, next) => next - month);
        var commonest = steps.DefaultIfEmpty(1).CountBy(step => step).MaxBy(step => step.Value).Key;
        var held = Math.Clamp(commonest, leastStep, LongestStep);

        var values = new double?[months[^1] - months[0] + held];
        foreach (var month in months)
            Array.Fill(values, byMonth[month], month - months[0], held);
        return new SeriesValues(
            _series.Name,
            _series.LagMonths,
            Days.ToDate(Days.MonthStart(months[0])),
            values
        );
    }

    private sealed record Row(long Line, string Date, double? Value);
}
