using LapsePipeline.Intake.Formats;
using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rates;

/// <summary>
/// How a study's table of rates names its groups: by the header of a column of rates, by the cells
/// of a row, or by both.
/// </summary>
internal sealed class GroupColumns
{
    private const string SegmentKey = "segment";
    private const string RiskGroupKey = "riskgroup";

    private readonly NumberTable _table;
    private readonly StudySettings _study;
    private readonly int[] _ofLevels;

    public GroupColumns(NumberTable table, IntervalColumns intervals, StudySettings study)
    {
        _table = table;
        _study = study;
        var columns = Enumerable.Range(0, table.Header.Length).Where(c => !intervals.Uses(c));
        _ofLevels = [.. columns.Where(NamesGroups)];
        Labelled = [.. columns.Where(IsLabelled)];
        Others =
        [
            .. columns.Except(_ofLevels).Except(Labelled).Where(c => table.Header[c].Length > 0),
        ];

        var labels = Labelled.Select(column => table.Header[column]);
        var repeated = labels
            .CountBy(label => label, StringComparer.OrdinalIgnoreCase)
            .Where(label => label.Value > 1);
        if (repeated.Select(label => label.Key).FirstOrDefault() is { } twice)
            throw table.HeaderRefusal($"two columns are headed '{twice}'. Keep one.");
    }

    /// <summary>The columns of rates that are headed like "gender=F".</summary>
    public int[] Labelled { get; }

    /// <summary>Those that name neither a group nor a duration.</summary>
    public int[] Others { get; }

    /// <summary>A group that a segment lacks has blanks in that segment's rows.</summary>
    /// <param name="plainRate">That of the row's unlabelled column, if the table has one.</param>
    public List<(NamedGroup Group, double Rate)> RatesIn(TableReader row, double? plainRate)
    {
        var cells = string.Join(
            NamedGroup.Separator,
            _ofLevels.Select(c => row[c].Trim().ToString())
        );
        var rates = new List<(NamedGroup, double)>();
        if (plainRate is { } plain)
            rates.Add((new NamedGroup(cells, NumberTable.NoColumn), plain));
        foreach (var column in Labelled.Where(column => row[column].Length > 0))
            rates.Add((new NamedGroup(cells, column), _table.Number(row, column)));
        return rates;
    }

    public Dictionary<string, string> LevelsOf(NamedGroup group)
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

    public IEnumerable<KeyValuePair<string, string>> LevelsInCells(NamedGroup group) =>
        CellsOf(group).SelectMany(cell => LevelsIn(cell.Column, cell.Text) ?? []);

    /// <summary>A cell that should name a group, and does not.</summary>
    public string? UnclearCell(NamedGroup group) =>
        CellsOf(group)
            .Where(cell => LevelsIn(cell.Column, cell.Text) is null)
            .Select(cell => cell.Text)
            .FirstOrDefault();

    private IEnumerable<(int Column, string Text)> CellsOf(NamedGroup group) =>
        _ofLevels.Zip(group.Cells.Split(NamedGroup.Separator));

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

    private Dictionary<string, string>? LevelsIn(int column, string cell)
    {
        var header = _table.Header[column];
        if (GroupLabel.IsEveryone(cell))
            return [];
        if (IsInStudy(header) && !cell.StartsWith($"{header}=", StringComparison.Ordinal))
            return new() { [header] = cell.Trim() };
        if (GroupLabel.Parse(cell) is { } levels)
            return levels;

        // With one segment column, "a" can only mean "product=a".
        var isSegment = ColumnNames.Key(header) == SegmentKey;
        return isSegment && _study.SegmentBy is [var only] ? new() { [only] = cell.Trim() } : null;
    }
}

/// <param name="Cells">Those of the columns that name groups.</param>
/// <param name="Column">The labelled column that has its rates, if any.</param>
internal readonly record struct NamedGroup(string Cells, int Column)
{
    public const char Separator = '\u001F';

    // Levels match in any case.
    public bool Equals(NamedGroup other) =>
        Column == other.Column && Cells.Equals(other.Cells, StringComparison.OrdinalIgnoreCase);

    public override int GetHashCode() =>
        HashCode.Combine(Column, Cells.GetHashCode(StringComparison.OrdinalIgnoreCase));
}
