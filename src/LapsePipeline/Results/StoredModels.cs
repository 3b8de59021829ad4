using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Results;

/// <summary>
/// Brings a run's models back by fitting them again to its stored counts, which hold all that
/// a fit depends on. So any kind of model comes back, whatever its parameters.
/// </summary>
internal sealed class StoredModels(ResultStore store, Run run)
{
    private const double LikelihoodTolerance = 0.01;

    private readonly ILookup<string, RiskGroupRow> _levels = store
        .Rows<RiskGroupRow>(run.RunId)
        .ToLookup(row => row.RiskGroup);

    private readonly StoredCounts _counts = new(store, run.RunId);

    // The whole book's, which every thin segment borrows from.
    private readonly Dictionary<ModelKey, SurvivalModel> _lenders = [];

    public StudyPlan Plan { get; } = run.Plan();

    /// <summary>One curve for a whole segment, whether or not the study has such a model.</summary>
    public SurvivalCurve Overall(string segment, LifetimeDistribution distribution)
    {
        var data = new SurvivalData();
        data.AddLifeTable(EveryoneAsFitted(segment, distribution.Name));
        return SurvivalModel.Fit(data, distribution).Baseline;
    }

    /// <summary>The end of the data that a fit has seen.</summary>
    public int LastMonthOf(ModelKey key) =>
        (int)EveryoneAsFitted(key.Segment, key.Distribution).LastOrDefault().To;

    public IEnumerable<RiskGroupRow> LevelsOf(string riskGroup) => _levels[riskGroup];

    public StoredModel Restore(ModelRow stored)
    {
        var key = stored.Key;
        var plan = Plan.Model(key.Model);
        var tables = TablesOf(key);
        var lifetimes = store.Rows<LifetimeRow>(run.RunId, key: key);
        if (Plan.Study.Detail == Detail.Summary && (tables.Count == 0 || lifetimes.Count == 0))
            throw NotKept(run, key);

        var model = Refit(key, tables);
        SurvivalCurve CurveOf(string label) =>
            label == GroupedBook.Baseline ? model.Baseline : model.Curve(LevelNames(plan, label));

        var groups = lifetimes.ConvertAll(row => row.RiskGroup);
        var withPolicies = lifetimes.Where(row => row.Policies > 0).Select(row => row.RiskGroup);
        var restored = new StoredModel(key, plan, groups, withPolicies.ToHashSet(), CurveOf);
        CheckAgainst(stored, model, restored);
        return restored;
    }

    public static LapseException NotKept(Run run, ModelKey key) =>
        LapseException.Usage(
            $"Run {run.RunId} did not keep the figures of {key.Model} ({key.Distribution}), since "
                + "Study.Detail is Summary. Choose that model in Study.Forecast, "
                + "or set Detail to Full, and run again."
        );

    // An entry year such as 2019 in years, and an entry month such as 2019-03 in months.
    private static double TimeOf(string label) =>
        label.Length == 4 ? int.Parse(label) : 12 * int.Parse(label[..4]) + int.Parse(label[5..]);

    private List<LifeTableRow> EveryoneAsFitted(string segment, string distribution) =>
        [.. _counts.For(distribution, segment, GroupedBook.Baseline)[GroupedBook.Baseline]];

    private List<IGrouping<string, LifeTableRow>> TablesOf(ModelKey key)
    {
        var plan = Plan.Model(key.Model);
        var tables = _counts.For(key.Distribution, key.Segment);
        return [.. tables.Where(table => IsGroupOf(plan, table.Key))];
    }

    private SurvivalModel Refit(ModelKey key, List<IGrouping<string, LifeTableRow>> tables)
    {
        var plan = Plan.Model(key.Model);
        var data = new SurvivalData(Array.ConvertAll(plan.Factors, FactorAt));
        foreach (var table in tables)
            data.AddLifeTable([.. table], LevelNames(plan, table.Key));

        var distribution = ThinSegment.Around(Plan.Distribution(key.Distribution), LenderOf(key));
        return SurvivalModel.Fit(data, distribution, plan.ByNewton);
    }

    private SurvivalModel? LenderOf(ModelKey key)
    {
        var borrows =
            StudyPlan.IsFittedByMonth(key.Distribution)
            && ThinSegment.Borrows(_counts.LapsesOf(key.Segment), _counts.LapsesOf(Segment.All));
        if (!borrows)
            return null;

        var ofAll = key with { Segment = Segment.All };
        if (!_lenders.ContainsKey(ofAll))
            _lenders[ofAll] = Refit(ofAll, TablesOf(ofAll));
        return _lenders[ofAll];
    }

    private bool IsGroupOf(ModelPlan plan, string riskGroup) =>
        _levels[riskGroup]
            .Select(row => row.Factor)
            .SequenceEqual(plan.Factors.Select(position => Plan.FactorNames[position]));

    private string[] LevelNames(ModelPlan plan, string riskGroup)
    {
        var levels = _levels[riskGroup].ToDictionary(row => row.Factor, row => row.Level);
        return Array.ConvertAll(plan.Factors, position => levels[Plan.FactorNames[position]]);
    }

    private Factor FactorAt(int position)
    {
        var name = Plan.FactorNames[position];
        var levels = _levels
            .SelectMany(rows => rows)
            .Where(row => row.Factor == name)
            .DistinctBy(row => row.Level)
            .OrderBy(row => row.LevelOrder)
            .ToList();
        var labels = levels.ConvertAll(row => row.Level);

        if (Plan.Factors.ElementAtOrDefault(position) is not { } settings)
            return new Factor(
                name,
                labels,
                labels.ConvertAll(label => TimeOf(label) - TimeOf(labels[0]))
            );
        if (settings.Values is not { } values)
            return new Factor(name, labels);
        return new Factor(
            name,
            labels,
            levels.ConvertAll(row => values.ElementAtOrDefault(row.LevelOrder - 1))
        );
    }

    // The stored likelihood is on the study's intervals, whatever the model was fitted to.
    private void CheckAgainst(ModelRow stored, SurvivalModel model, StoredModel restored)
    {
        var logLikelihood = model.LogLikelihood;
        if (StudyPlan.IsFittedByMonth(stored.Key.Distribution))
        {
            var tables = _counts.ByInterval(stored.Key.Segment);
            logLikelihood = restored.GroupsOfPolicies.Sum(group =>
                restored.CurveOf(group).LogLikelihood(tables[group])
            );
        }

        var gap = (logLikelihood - stored.LogLikelihood) ?? 0;
        if (model.Status == FitStatus.Fitted && Math.Abs(gap) <= LikelihoodTolerance)
            return;

        throw LapseException.Failed(
            $"Run {run.RunId}'s life table no longer gives its stored model {stored.Key.Model} "
                + $"({stored.Key.Distribution}). Check it with 'lapse reproduce {run.RunId}'."
        );
    }
}
