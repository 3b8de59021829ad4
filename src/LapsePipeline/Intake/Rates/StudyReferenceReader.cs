using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>Reads a study's reference table, whose rates may vary by factor and segment.</summary>
internal sealed class StudyReferenceReader
{
    private readonly NumberTable _table;
    private readonly IntervalColumns _intervals;
    private readonly GroupColumns _groups;
    private readonly ReferenceReader _rates;

    public StudyReferenceReader(NumberTable table, StudySettings study)
    {
        _table = table;
        _intervals = IntervalColumns.OfDurations(table);
        _groups = new GroupColumns(table, _intervals, study);
        _rates = new ReferenceReader(
            table,
            _intervals,
            inMonths: true,
            _groups.Labelled.Length > 0
        );
    }

    /// <summary>
    /// In the order of the file, but with the groups that rows name first. So a segment's own block
    /// comes before the same group's column in the block of everyone.
    /// </summary>
    public List<GroupRates> Read()
    {
        // Among columns of rates, one that is passed over would leave its group on another's.
        if (!_rates.HasPlainRates && _groups.Others is [var unclear, ..])
        {
            throw _table.HeaderRefusal(
                $"the column '{_table.Header[unclear]}' names no group. "
                    + "Head it like 'gender=F', or remove it."
            );
        }

        var cells = _intervals
            .ReadRows(RatesIn)
            .SelectMany(row => row.Value.Select(cell => (cell.Group, Row: row.With(cell.Rate))));
        var groups = cells.GroupBy(cell => cell.Group, cell => cell.Row).ToList();
        if (groups.Count == 0)
            throw _table.HeaderRefusal("there are no rates below the header.");

        var inOrder = groups.OrderByDescending(group => _groups.LevelsInCells(group.Key).Any());
        return
        [
            .. inOrder.Select(group => new GroupRates(
                _groups.LevelsOf(group.Key),
                _rates.Arrange([.. group]).Rates
            )),
        ];
    }

    private List<(NamedGroup Group, double Rate)> RatesIn(TableReader row) =>
        _groups.RatesIn(row, _rates.HasPlainRates ? _rates.PlainRateIn(row) : null);
}
