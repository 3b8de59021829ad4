using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;

namespace LapsePipeline.Results;

/// <summary>The levels behind the labels of a run's risk groups.</summary>
internal sealed class StoredLevels(ResultStore store, long runId, StudyPlan study)
{
    private readonly ILookup<string, RiskGroupRow> _byGroup = store
        .Rows<RiskGroupRow>(runId)
        .ToLookup(row => row.RiskGroup);

    public IEnumerable<RiskGroupRow> Of(string riskGroup) => _byGroup[riskGroup];

    /// <summary>Each once, in the order of the results.</summary>
    public List<RiskGroupRow> OfFactor(string name) =>
        [
            .. _byGroup
                .SelectMany(rows => rows)
                .Where(row => row.Factor == name)
                .DistinctBy(row => row.Level)
                .OrderBy(row => row.LevelOrder),
        ];

    public bool IsGroupOf(ModelPlan model, string riskGroup) =>
        Of(riskGroup).Select(row => row.Factor).SequenceEqual(FactorsOf(model));

    /// <summary>As the engine takes them: one for each factor of the model.</summary>
    public string[] Names(ModelPlan model, string riskGroup)
    {
        var levels = Of(riskGroup).ToDictionary(row => row.Factor, row => row.Level);
        return [.. FactorsOf(model).Select(factor => levels[factor])];
    }

    private IEnumerable<string> FactorsOf(ModelPlan model) =>
        model.Factors.Select(position => study.FactorNames[position]);
}
