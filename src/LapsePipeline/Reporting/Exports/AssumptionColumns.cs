using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Exports;

/// <summary>
/// The groups of exported assumptions, from left to right. With Study.Basis.By they hold each
/// policy once. Without it they overlap: a policy takes the column that names
/// most of its factors, or the leftmost of equals, and that must be the one that its model gave.
/// </summary>
internal sealed class AssumptionColumns
{
    private readonly ILookup<string, RiskGroupRow> _levelsOfGroup;
    private readonly Dictionary<string, string?> _onlyFactorOfSegment;
    private readonly List<string> _factorsInOrder;
    private readonly HashSet<string>? _basisFactors;

    public AssumptionColumns(ResultStore store, Run run, List<AssumptionRow> rows)
    {
        var plan = run.Plan();
        string? OnlyFactor(ModelRow chosen)
        {
            var own = plan.Model(chosen.Key.Model).Factors.Where(at => at < plan.Factors.Length);
            return own.ToArray() is [var only] ? plan.FactorNames[only] : null;
        }

        _levelsOfGroup = store.Rows<RiskGroupRow>(run.RunId).ToLookup(row => row.RiskGroup);
        _onlyFactorOfSegment = store
            .Rows<ModelRow>(run.RunId)
            .Where(model => model.IsChosen)
            .ToDictionary(model => model.Key.Segment, OnlyFactor);

        var leading = _onlyFactorOfSegment.GetValueOrDefault(Segment.All);
        _factorsInOrder = [.. plan.FactorNames.OrderBy(factor => factor != leading)];

        _basisFactors = plan.BasisFactors?.Select(factor => plan.FactorNames[factor]).ToHashSet();
        var groups = rows.Select(row => row.RiskGroup).Distinct().Where(IsOfBasis);
        Groups = [.. groups.OrderBy(group => _levelsOfGroup[group].Count()).ThenBy(PlaceOf)];
    }

    public List<string> Groups { get; }

    /// <summary>
    /// False for a level that stands left of the one factor of its segment's model.
    /// </summary>
    public bool Shows(AssumptionRow row) =>
        _basisFactors is not null
        || _onlyFactorOfSegment[row.Segment] is not { } only
        || _levelsOfGroup[row.RiskGroup].Count() != 1
        || PlaceOf(row.RiskGroup) >= _factorsInOrder.IndexOf(only);

    /// <summary>A group's label, as a reference table can read it back.</summary>
    public string LabelOf(string group) =>
        _levelsOfGroup[group].Any(level => GroupLabel.LooksLikeLabel(level.Level))
            ? GroupLabel.Of(_levelsOfGroup[group].Select(level => (level.Factor, level.Level)))
            : group;

    private bool IsOfBasis(string group) =>
        _basisFactors?.SetEquals(_levelsOfGroup[group].Select(level => level.Factor)) ?? true;

    private int PlaceOf(string group) =>
        _levelsOfGroup[group]
            .Select(level => _factorsInOrder.IndexOf(level.Factor))
            .FirstOrDefault();
}
