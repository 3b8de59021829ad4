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

    /// <summary>In the order of the file.</summary>
    public List<GroupRates> Read()
    {
        var cells = _intervals
            .ReadRows(RatesIn)
            .SelectMany(row => row.Value.Select(cell => (cell.Group, Row: row.With(cell.Rate))));
        var groups = cells.GroupBy(cell => cell.Group, cell => cell.Row).ToList();
        if (groups.Count == 0)
            throw _table.HeaderRefusal("there are no rates below the header.");

        return groups.ConvertAll(group => new GroupRates(
            LevelsOf(group.Key),
            _rates.Arrange([.. group]).Rates
        ));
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
        var parts = _groupColumns.Zip(group.Cells.Split(Group.Separator), LevelsIn).ToList();
        if (group.Column != NumberTable.NoColumn)
            parts.Add(GroupLabel.Parse(_table.Header[group.Column]) ?? []);
        return parts.SelectMany(levels => levels).DistinctBy(level => level.Key).ToDictionary();
    }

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
