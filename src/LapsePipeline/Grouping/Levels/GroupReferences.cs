using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping.Levels;

/// <summary>
/// Finds the rates that the reference table has for a risk cell. Of the groups that hold it, the
/// one that names most segment columns wins, then most factors, then the first in the file.
/// </summary>
internal sealed class GroupReferences
{
    private const int NotInStudy = -1;
    private const int MostNamed = 5;

    private readonly ColumnLevels[] _columns;
    private readonly int _segmentColumns;
    private readonly ReferenceTable? _ofEveryone;
    private readonly IReadOnlyList<GroupRates> _groups;
    private readonly List<Layer> _layers;

    /// <param name="columns">The segment columns, then the factors.</param>
    public GroupReferences(StudyPlan plan, ColumnLevels[] columns)
    {
        _columns = columns;
        _ofEveryone = plan.Reference;
        _groups = plan.Settings.ReferenceByGroup ?? [];

        _segmentColumns = plan.SegmentColumns.Length;

        var usable = _groups.Index().Where(group => !ColumnsOf(group.Item).Contains(NotInStudy));
        _layers =
        [
            .. usable.GroupBy(group => string.Join(',', ColumnsOf(group.Item))).Select(LayerOf),
        ];
        VariesBySegment = _layers.Exists(layer => layer.Columns.Any(IsSegmentColumn));
    }

    public bool VariesBySegment { get; }

    /// <summary>Whether the study has a reference table at all.</summary>
    public bool Exist => _ofEveryone is not null || _groups.Count > 0;

    /// <param name="levels">Of the segment columns, then the factors.</param>
    public ReferenceTable? For(int[] levels)
    {
        Candidate? In(Layer layer)
        {
            var labels = layer.Columns.Select(column => _columns[column].LabelOf(levels[column]));
            return layer.Groups.GetValueOrDefault(KeyOf(labels));
        }

        var best = _layers
            .Select(In)
            .OfType<Candidate>()
            .MaxBy(group => (group.SegmentColumns, group.Columns, -group.Place));
        return best?.Table ?? _ofEveryone;
    }

    /// <summary>Names in the table that the study does not know, and so cannot use.</summary>
    public IEnumerable<Warning> Warnings()
    {
        var named = _groups.SelectMany(group => group.Levels);
        var byColumn = named.GroupBy(level => level.Key, level => level.Value);
        foreach (var levels in byColumn)
        {
            if (Mismatch(levels.Key, [.. levels.Distinct()]) is { } mismatch)
                yield return new Warning("reference_unused", $"Study.ReferenceTable {mismatch}");
        }
    }

    private static string KeyOf(IEnumerable<string> labels) => string.Join('\n', labels);

    private static string Listed(IEnumerable<string> labels) =>
        string.Join(", ", labels.Take(MostNamed).Select(label => $"'{label}'"));

    // A level that has run off is no fault. It is one only beside a level that has no rates.
    private string? Mismatch(string name, List<string> levels)
    {
        var column = ColumnNamed(name);
        if (column == NotInStudy)
        {
            return $"has rates by '{name}', which is no factor or segment column of this study, "
                + "so they are not used. Add it to Study.Factors.";
        }

        var known = _columns[column].Labels;
        var unknown = levels.Except(known, StringComparer.OrdinalIgnoreCase);
        unknown = unknown.Where(level => level != FactorSettings.MissingLabel);
        var unnamed = known.Except(levels, StringComparer.OrdinalIgnoreCase);
        if (!unknown.Any() || !unnamed.Any())
            return null;

        return $"has rates for {name} {Listed(unknown)}, which the study lacks, and none for its "
            + $"{Listed(unnamed)}. Give the table and the study the same bands or levels.";
    }

    private int ColumnNamed(string name) =>
        Array.FindIndex(_columns, column => column.Settings.AnswersTo(name));

    private int[] ColumnsOf(GroupRates group) => [.. group.Levels.Keys.Select(ColumnNamed).Order()];

    private bool IsSegmentColumn(int column) => column < _segmentColumns;

    private Layer LayerOf(IEnumerable<(int Place, GroupRates Group)> groups)
    {
        var columns = ColumnsOf(groups.First().Group);
        var byLevels = new Dictionary<string, Candidate>(StringComparer.OrdinalIgnoreCase);
        foreach (var (place, group) in groups)
        {
            var inOrder = group.Levels.OrderBy(level => ColumnNamed(level.Key));
            var candidate = new Candidate(
                new ReferenceTable(group.Rates),
                columns.Count(IsSegmentColumn),
                columns.Length,
                place
            );
            byLevels.TryAdd(KeyOf(inOrder.Select(level => level.Value)), candidate);
        }

        return new Layer(columns, byLevels);
    }

    /// <summary>The groups that name the same columns, by their levels.</summary>
    private sealed record Layer(int[] Columns, Dictionary<string, Candidate> Groups);

    /// <summary>
    /// A group's rates, with how many columns it names and its place in the file.
    /// </summary>
    private sealed record Candidate(
        ReferenceTable Table,
        int SegmentColumns,
        int Columns,
        int Place
    );
}
