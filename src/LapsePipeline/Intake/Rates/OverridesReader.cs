using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// Reads the rates that replace a basis's own. The file is laid out as a reference table by policy
/// year is, but has only the rates to be replaced.
/// </summary>
internal sealed class OverridesReader
{
    private static readonly string[][] PolicyYear = ColumnNames.Ranks(
        "policyyear polyr fromyear",
        "year from"
    );

    private static readonly string[] Remarks =
    [
        "note",
        "notes",
        "reason",
        "comment",
        "comments",
        "remark",
        "remarks",
        "why",
    ];

    private readonly NumberTable _table;
    private readonly IntervalColumns _years;
    private readonly GroupColumns _groups;
    private readonly int _rateColumn;

    public OverridesReader(NumberTable table, StudySettings study)
    {
        _table = table;
        _years = new IntervalColumns(
            table,
            table.Require(PolicyYear, "the policy_year"),
            table.Find(RateColumns.End)
        );
        _groups = new GroupColumns(table, _years, study);
        _rateColumn =
            _groups.Labelled.Length > 0
                ? table.Find(RateColumns.Rate)
                : table.Require(RateColumns.Rate, "the rate");
    }

    public List<BasisOverride> Read()
    {
        RefuseUnreadColumns();

        var overrides = new List<BasisOverride>();
        var yearsTaken = new HashSet<(NamedGroup, int)>();
        foreach (var row in _years.ReadRows(RatesIn))
        {
            foreach (var (group, rate) in row.Value)
            {
                var stated = OverrideOf(group, row.With(rate));
                var years = Enumerable.Range(
                    stated.FirstYear,
                    stated.LastYear - stated.FirstYear + 1
                );
                if (!years.All(year => yearsTaken.Add((group, year))))
                    throw _table.Refusal(
                        row.Line,
                        "an earlier row has a rate for this group and policy year. Keep one."
                    );
                overrides.Add(stated);
            }
        }

        return overrides.Count > 0
            ? overrides
            : throw _table.HeaderRefusal("there are no rates below the header.");
    }

    // A rate that was meant for one region would otherwise be given to everyone.
    private void RefuseUnreadColumns()
    {
        var headers = _groups
            .Others.Where(column => column != _rateColumn)
            .Select(column => _table.Header[column]);
        if (
            headers.FirstOrDefault(header => !Remarks.Contains(ColumnNames.Key(header))) is
            { } unread
        )
        {
            throw _table.HeaderRefusal(
                $"the column '{unread}' is no factor or segment column of the study. "
                    + "Add it to Study.Factors or, if it is a remark, head it 'note'."
            );
        }
    }

    private List<(NamedGroup Group, double Rate)> RatesIn(TableReader row) =>
        _groups.RatesIn(
            row,
            _rateColumn == NumberTable.NoColumn ? null : _table.Number(row, _rateColumn)
        );

    private BasisOverride OverrideOf(NamedGroup group, IntervalRow<double> row)
    {
        var lastYear = _years.HasEnds ? Math.Min(row.To, Limits.Months) : row.From;
        var areYears = double.IsInteger(row.From) && double.IsInteger(lastYear);
        if (!areYears || row.From is < 1 or > Limits.Months || lastYear < row.From)
            throw _table.Refusal(
                row.Line,
                "policy years are whole numbers from 1, with the first before the last."
            );
        if (row.Value is not (>= 0 and <= 1))
            throw _table.Refusal(row.Line, "a rate must be from 0 to 1. Write 0.05 or 5%, not 5.");
        if (_groups.UnclearCell(group) is { } cell)
            throw _table.Refusal(
                row.Line,
                $"'{cell}' names no group. Write it like 'gender=F', or 'all'."
            );

        return new BasisOverride(
            _groups.LevelsOf(group),
            (int)row.From,
            (int)lastYear,
            row.Value,
            row.Line
        );
    }
}
