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
    StoredLevels levels,
    RestoredFit fit,
    Lazy<FallbackCurve> standIn
)
{
    private readonly Dictionary<string, Evaluator> _curves = [];

    public ModelKey Key { get; } = key;

    public ModelPlan Plan { get; } = plan;

    public IReadOnlyList<string> Groups { get; } = groups;

    /// <summary>Beside other groups, the baseline has no policies of its own.</summary>
    public IEnumerable<string> GroupsOfPolicies => Groups.Skip(Plan.Factors.Length == 0 ? 0 : 1);

    public LapseTiming Timing => fit.Scope.Timing;

    /// <summary>The end of the data that it has seen.</summary>
    public int LastMonth => fit.Scope.LastMonth;

    /// <param name="group">One of <see cref="Groups"/>. Its curve may not be known.</param>
    public Evaluator CurveOf(string group)
    {
        if (_curves.TryGetValue(group, out var known))
            return known;

        var curve =
            group == GroupedBook.Baseline
                ? fit.Curves.Baseline
                : fit.Curves.Curve(levels.Names(Plan, group));
        return _curves[group] = EvaluatorOf(curve);
    }

    /// <summary>The curve by which the run forecast a group that has none of its own.</summary>
    public (Evaluator Curve, CurveSource Basis) StandInFor(string group)
    {
        var (curve, basis) = standIn.Value.Curve(
            fit.Scope.GroupsWithoutLapses.GetValueOrDefault(group)
        );
        return (EvaluatorOf(curve), basis);
    }

    private Evaluator EvaluatorOf(SurvivalCurve curve) => new(curve, Key.Distribution, fit.Scope);
}
