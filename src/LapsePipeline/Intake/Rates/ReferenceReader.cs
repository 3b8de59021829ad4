using LapsePipeline.Intake.Formats;
using LapsePipeline.Survival;

namespace LapsePipeline.Intake.Rates;

/// <summary>Reads a table of expected rates as intervals that follow on without a gap.</summary>
internal sealed class ReferenceReader
{
    public const string UsualStart = "policy_year, or from_month and to_month";

    private const int MonthsInYear = 12;

    private readonly NumberTable _table;
    private readonly IntervalColumns _intervals;
    private readonly int _rateColumn;
    private readonly int _eventsColumn = NumberTable.NoColumn;
    private readonly int _exposureColumn = NumberTable.NoColumn;
    private readonly bool _inMonths;
    private readonly bool _isByPolicyYear;
    private readonly bool _isByMonth;
    private readonly bool _isAnnual;

    /// <param name="inMonths">Months since inception, or else the table's own unit.</param>
    /// <param name="hasRatesByGroup">In columns of their own, so that it needs no others.</param>
    public ReferenceReader(
        NumberTable table,
        IntervalColumns intervals,
        bool inMonths,
        bool hasRatesByGroup
    )
    {
        _table = table;
        _intervals = intervals;
        _inMonths = inMonths;

        // Failing a column of rates, events over exposure will do.
        _rateColumn = table.Find(RateColumns.Rate);
        if (_rateColumn == NumberTable.NoColumn && !hasRatesByGroup)
        {
            _eventsColumn = table.Find(RateColumns.Events);
            if (HasEvents)
                _exposureColumn = table.Require(RateColumns.Exposure, "exposure");
            else
                _rateColumn = table.Require(RateColumns.Rate, inMonths ? RateOfStudy : "the rate");
        }

        var unit = ColumnNames.Key(intervals.StartHeader);
        _isByPolicyYear = inMonths && unit is "policyyear" or "polyr" or "year";
        _isByMonth = inMonths && unit is "frommonth" or "month";

        // A rate beside policy years, or named annual, is for one year however many the row covers.
        var isNamedAnnual = HasRates && ColumnNames.Key(table.Header[_rateColumn]) == "annualrate";
        _isAnnual = isNamedAnnual || (!HasEvents && _isByPolicyYear);
    }

    /// <summary>Whether it has rates in a column that is not labelled with a group.</summary>
    public bool HasPlainRates => HasRates || HasEvents;

    private static string RateOfStudy => "the rate (nor columns headed like 'gender=F')";

    private bool HasRates => _rateColumn != NumberTable.NoColumn;

    private bool HasEvents => _eventsColumn != NumberTable.NoColumn;

    // In the table's own unit.
    private int OneYear => _isByMonth ? MonthsInYear : 1;

    /// <summary>One set of rates, in the table's own unit.</summary>
    public static ReferenceTable Read(NumberTable table)
    {
        var intervals = IntervalColumns.Find(table, UsualStart);
        var reader = new ReferenceReader(table, intervals, inMonths: false, hasRatesByGroup: false);
        return reader.Arrange(intervals.ReadRows(reader.PlainRateIn));
    }

    public double PlainRateIn(TableReader row) =>
        HasEvents
            ? _table.Number(row, _eventsColumn) / _table.Number(row, _exposureColumn)
            : _table.Number(row, _rateColumn);

    /// <param name="written">The rows of one group, each with its rate.</param>
    public ReferenceTable Arrange(List<IntervalRow<double>> written)
    {
        if (_inMonths && !_isByPolicyYear && !_isByMonth)
        {
            throw _table.HeaderRefusal(
                $"the unit of '{_intervals.StartHeader}' is not clear. "
                    + "Name the column policy_year, or use from_month and to_month."
            );
        }

        var rows = _intervals.Arrange(written, areEndsInclusive: _isByPolicyYear).ToList();
        var rates = new List<ReferenceRate>();
        for (var index = 0; index < rows.Count; index++)
        {
            var row = rows[index];
            if (row.Value is not (>= 0 and < 1))
            {
                throw _table.Refusal(
                    row.Line,
                    "a rate must be from 0 to under 1. Write 0.05 or 5%, not 5."
                );
            }

            var whole = _isAnnual ? OverWholeInterval(rows, index) : row;
            Append(rates, _isByPolicyYear ? YearsAsMonths(whole) : whole);
        }

        return new ReferenceTable(rates);
    }

    // 10% a year for policy years 3 and 4 is 19% for the two together.
    private IntervalRow<double> OverWholeInterval(List<IntervalRow<double>> rows, int index)
    {
        var row = rows[index];
        var end = EndOfAnnualRate(rows, index);
        var width = end - row.From;
        var rate = width == OneYear ? row.Value : 1 - Math.Pow(1 - row.Value, width / OneYear);
        return row with { To = end, Value = rate };
    }

    private double EndOfAnnualRate(List<IntervalRow<double>> rows, int index)
    {
        // The last row's hazard goes on anyway, so an open end such as 999 is cut to a year.
        var row = rows[index];
        if (index == rows.Count - 1)
            return Math.Min(row.To, row.From + OneYear);

        // With rows for years 1, 2 and 5, the rate of year 2 holds until year 5.
        return _intervals.HasEnds ? row.To : rows[index + 1].From;
    }

    // Policy year 1 starts at month 0.
    private static IntervalRow<double> YearsAsMonths(IntervalRow<double> row) =>
        row with
        {
            From = MonthsInYear * (row.From - 1),
            To = MonthsInYear * (row.To - 1),
        };

    private void Append(List<ReferenceRate> rates, IntervalRow<double> row)
    {
        var isFirst = rates.Count == 0;
        if (isFirst && _inMonths && row.From != 0)
            throw _table.Refusal(row.Line, "the table must start at policy year 1, or month 0.");

        var from = isFirst ? row.From : rates[^1].To;
        if (Math.Abs(from - row.From) > IntervalColumns.RoundingError)
        {
            throw _table.Refusal(
                row.Line,
                "there is a gap before this row. Each row must start where the last one ends."
            );
        }

        rates.Add(new ReferenceRate(from, row.To, row.Value));
    }
}
