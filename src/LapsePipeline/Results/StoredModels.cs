using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Results;

/// <summary>The models of a stored run, of whatever release.</summary>
internal sealed class StoredModels
{
    private static readonly Version FirstWithSnapshots = new(1, 2, 0);

    private readonly ResultStore _store;
    private readonly Run _run;
    private readonly IModelSource _source;

    public StoredModels(ResultStore store, Run run)
    {
        _store = store;
        _run = run;
        Plan = run.Plan();
        Levels = new StoredLevels(store, run.RunId, Plan);
        _source =
            run.Release() >= FirstWithSnapshots
                ? new SnapshotSource(store, run)
                : new RefitSource(store, run, Plan, Levels);
    }

    public StudyPlan Plan { get; }

    public StoredLevels Levels { get; }

    public static LapseException NotKept(Run run, ModelKey key) =>
        LapseException.Usage(
            $"Run {run.RunId} did not keep the figures of {key.Model} ({key.Distribution}), since "
                + "Study.Detail is Summary. Choose that model in Study.Forecast, "
                + "or set Detail to Full, and run again."
        );

    /// <summary>One curve for a whole segment. Null if it could not be fitted.</summary>
    public Evaluator? Overall(string segment, string distribution) =>
        _source.Overall(segment, distribution) is { } overall
            ? new Evaluator(overall.Curves.Baseline, distribution, overall.Scope)
            : null;

    /// <param name="key">Of a model that was fitted.</param>
    public StoredModel Restore(ModelKey key)
    {
        var groups = _store
            .Rows<LifetimeRow>(_run.RunId, key: key)
            .ConvertAll(row => row.RiskGroup);
        if (groups.Count == 0 || _source.Find(key) is not { } fit)
            throw NotKept(_run, key);

        FallbackCurve FindStandIn() =>
            new(
                _source.Overall(key.Segment, key.Distribution)?.Curves.Baseline,
                fit.Curves.Baseline
            );

        return new StoredModel(key, Plan.Model(key.Model), groups, Levels, fit, new(FindStandIn));
    }
}
