using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// Reads a study's reference table, whose rates may vary by factor and segment. A group is named by
/// the header of its column of rates, by the cells of its rows, or by both.
/// </summary>
internal sealed class StudyReferenceReader
{
    private const string SegmentKey = "segment";
    private const string RiskGroupKey = "riskgroup";

    private readonly NumberTable _table;
    private readonly StudySettings _study;
    private readonly IntervalColumns _intervals;
    private readonly ReferenceReader _rates;
    private readonly int[] _groupColumns;
    private readonly int[] _labelledColumns;

    public StudyReferenceReader(NumberTable table, StudySettings study)
    {
        _table = table;
        _study = study;
        _intervals = IntervalColumns.OfDurations(table);

        var columns = Enumerable.Range(0, table.Header.Length).Where(c => !_intervals.Uses(c));
        _groupColumns = [.. columns.Where(NamesGroups)];
        _labelledColumns = [.. columns.Where(IsLabelled)];
        _rates = new ReferenceReader(
            table,
            _intervals,
            inMonths: true,
            _labelledColumns.Length > 0
        );
    }

    /// <summary>
    /// In the order of the file, but with the groups that rows name first. So a segment's own block
    /// comes before the same group's column in the block of everyone.
    /// </summary>
    public List<GroupRates> Read()
    {
        RefuseUnclearHeaders();

        var cells = _intervals
            .ReadRows(RatesIn)
            .SelectMany(row => row.Value.Select(cell => (cell.Group, Row: row.With(cell.Rate))));
        var groups = cells.GroupBy(cell => cell.Group, cell => cell.Row).ToList();
        if (groups.Count == 0)
            throw _table.HeaderRefusal("there are no rates below the header.");

        var inOrder = groups.OrderByDescending(group => LevelsInCells(group.Key).Any());
        return
        [
            .. inOrder.Select(group => new GroupRates(
                LevelsOf(group.Key),
                _rates.Arrange([.. group]).Rates
            )),
        ];
    }

    // Among columns of rates, one that is passed over would leave its group on another's.
    private void RefuseUnclearHeaders()
    {
        var labels = _labelledColumns.Select(column => _table.Header[column]);
        var repeated = labels
            .CountBy(label => label, StringComparer.OrdinalIgnoreCase)
            .Where(label => label.Value > 1);
        if (repeated.Select(label => label.Key).FirstOrDefault() is { } twice)
            throw _table.HeaderRefusal($"two columns are headed '{twice}'. Keep one.");

        var unread = _table.Header.Where(
            (header, column) =>
                header.Length > 0
                && !_intervals.Uses(column)
                && !_groupColumns.Contains(column)
                && !_labelledColumns.Contains(column)
        );
        if (!_rates.HasPlainRates && unread.FirstOrDefault() is { } unclear)
        {
            throw _table.HeaderRefusal(
                $"the column '{unclear}' names no group. Head it like 'gender=F', or remove it."
            );
        }
    }

    private bool NamesGroups(int column)
    {
        var header = _table.Header[column];
        return IsInStudy(header) || ColumnNames.Key(header) is SegmentKey or RiskGroupKey;
    }

    // Beside a plain column of rates, a header such as "q=annual" is only a remark.
    private bool IsLabelled(int column)
    {
        var header = _table.Header[column];
        if (header.Length == 0 || GroupLabel.Parse(header) is not { } levels)
            return false;

        var hasPlainRates = _table.Find(RateColumns.Rate) != NumberTable.NoColumn;
        return !hasPlainRates || (levels.Count > 0 && levels.Keys.All(IsInStudy));
    }

    private bool IsInStudy(string name)
    {
        var factors = _study.Factors ?? FactorSettings.Defaults();
        var segmentColumns = (_study.SegmentBy ?? []).Select(by => new FactorSettings
        {
            Name = by,
        });
        return factors.Concat(segmentColumns).Any(factor => factor.AnswersTo(name));
    }

    // A group that a segment lacks has blanks in that segment's rows.
    private List<(Group Group, double Rate)> RatesIn(TableReader row)
    {
        var cells = string.Join(Group.Separator, _groupColumns.Select(c => row[c].ToString()));
        var rates = new List<(Group, double)>();
        if (_rates.HasPlainRates)
            rates.Add((new Group(cells, NumberTable.NoColumn), _rates.PlainRateIn(row)));
        foreach (var column in _labelledColumns.Where(column => row[column].Length > 0))
            rates.Add((new Group(cells, column), _table.Number(row, column)));
        return rates;
    }

    private Dictionary<string, string> LevelsOf(Group group)
    {
        var ofHeader =
            group.Column == NumberTable.NoColumn
                ? null
                : GroupLabel.Parse(_table.Header[group.Column]);
        return LevelsInCells(group)
            .Concat(ofHeader ?? [])
            .DistinctBy(level => level.Key)
            .ToDictionary();
    }

    private IEnumerable<KeyValuePair<string, string>> LevelsInCells(Group group) =>
        _groupColumns
            .Zip(group.Cells.Split(Group.Separator), LevelsIn)
            .SelectMany(levels => levels);

    private Dictionary<string, string> LevelsIn(int column, string cell)
    {
        var header = _table.Header[column];
        if (GroupLabel.IsEveryone(cell))
            return [];
        if (IsInStudy(header) && !cell.StartsWith($"{header}=", StringComparison.Ordinal))
            return new() { [header] = cell.Trim() };
        if (GroupLabel.Parse(cell) is { } levels)
            return levels;

        // With one segment column, "a" can only mean "product=a". With none, it is a remark.
        var isSegment = ColumnNames.Key(header) == SegmentKey;
        return isSegment && _study.SegmentBy is [var only] ? new() { [only] = cell.Trim() } : [];
    }

    /// <param name="Cells">Those of the columns that name groups.</param>
    /// <param name="Column">The labelled column that has its rates, if any.</param>
    private readonly record struct Group(string Cells, int Column)
    {
        public const char Separator = '\u001F';
    }
}
