using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Results;

/// <summary>A stored model with its curves live again, to be read at any time.</summary>
/// <param name="groups">The labels of its risk groups, baseline first.</param>
internal sealed class StoredModel(
    ModelKey key,
    ModelPlan plan,
    IReadOnlyList<string> groups,
    HashSet<string> withPolicies,
    Func<string, SurvivalCurve> curveOf
)
{
    private readonly Dictionary<string, SurvivalCurve> _curves = [];

    public ModelKey Key { get; } = key;

    public ModelPlan Plan { get; } = plan;

    public IReadOnlyList<string> Groups { get; } = groups;

    /// <summary>Beside other groups, the baseline has no policies of its own.</summary>
    public IEnumerable<string> GroupsOfPolicies => Groups.Skip(Plan.Factors.Length == 0 ? 0 : 1);

    public bool HasPolicies(string group) => withPolicies.Contains(group);

    public SurvivalCurve CurveOf(string group)
    {
        if (!_curves.TryGetValue(group, out var curve))
            curve = _curves[group] = curveOf(group);
        return curve;
    }
}
