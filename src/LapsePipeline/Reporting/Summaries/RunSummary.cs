using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Results;
using LapsePipeline.Settings;

namespace LapsePipeline.Reporting.Summaries;

/// <summary>The headline figures of a stored run, for the terminal and the report.</summary>
internal sealed class RunSummary(ResultStore store, Run run, ModelChoice choice)
{
    private const int PreferredIndexMonth = 12;

    private readonly StudyPlan _plan = run.Plan();
    private readonly ILookup<string, ModelRow> _modelsBySegment = store
        .Rows<ModelRow>(run.RunId)
        .ToLookup(row => row.Key.Segment, StringComparer.OrdinalIgnoreCase);

    public Run Run { get; } = run;

    public IReadOnlyList<PolicyCountRow> Policies { get; } = store.Rows<PolicyCountRow>(run.RunId);

    public IReadOnlyList<WarningRow> Warnings { get; } = store.Rows<WarningRow>(run.RunId);

    public PolicyAccount Account => field ??= PolicyAccount.Of(Policies, store, Run.RunId);

    /// <summary>The segment that was asked for, or else all, with the whole book first.</summary>
    public IReadOnlyList<string> SegmentLabels()
    {
        var labels = _modelsBySegment
            .Select(models => models.Key)
            .Where(label => choice.Segment is null || StudyPlan.Same(label, choice.Segment))
            .ToList();

        // A run in which nothing was fitted still has a summary, unless a model was asked for.
        var asksForModel = choice.Model is not null || choice.Distribution is not null;
        var isFound = asksForModel ? labels.Exists(HasChosenModel) : labels.Count > 0;
        if (!isFound)
            throw ModelChoice.NotFound(Run.RunId, _modelsBySegment.SelectMany(models => models));

        return labels;
    }

    public SegmentSummary Segment(string label)
    {
        var models = _modelsBySegment[label].ToList();
        var record = store.Rows<BasisRecordRow>(Run.RunId, label);
        var withoutModel = new SegmentSummary
        {
            Segment = label,
            Models = models,
            Lifetime = BookLifetime.Of(store, Run.RunId, label),
            RateChanges = store.Rows<RateChangeRow>(Run.RunId, label),
            LateLapses = store.Rows<LateLapseRow>(Run.RunId, label),
            SeriesEffects = store.Rows<SeriesEffectRow>(Run.RunId, label),
            ScenarioForecasts = store
                .Rows<ScenarioForecastRow>(Run.RunId, label)
                .FindAll(row => row.MonthsAhead == _plan.Study.Forecast.Months),
            BasisRecord = record,
            Unseen = Unseen(record),
        };
        if (choice.Among(models) is not { } model)
            return withoutModel;

        var indexMonth = _plan
            .Months.Cast<int?>()
            .MinBy(month => Math.Abs(month - PreferredIndexMonth ?? 0));
        var indices = store
            .RowsAtMonth<IndexRow>(Run.RunId, model.Key, indexMonth ?? 0)
            .ToDictionary(row => row.RiskGroup);
        var groups = Groups(model, indices);
        if (groups.Count == 0)
            throw StoredModels.NotKept(Run, model.Key);

        var forecasts = store.Rows<ForecastTotalRow>(
            Run.RunId,
            key: model.Key,
            riskGroup: GroupedBook.Baseline
        );

        var isSummary = _plan.Study.Detail == Detail.Summary;
        return withoutModel with
        {
            Model = model,
            IndexMonth = indexMonth,
            Groups = groups,
            HasMediansOnly = isSummary && indexMonth is not null && indices.Count == 0,
            Forecast = forecasts.LastOrDefault(),
            NextYear = forecasts.FindLast(total => total.MonthsAhead <= 12),
            TrackRecord = model.IsChosen
                ? store.Rows<TrackRecordRow>(Run.RunId, label).FindAll(row => !row.IsIncomplete)
                : [],
            HasTrend = HasTrend(model.Key),
        };
    }

    private BasisRecordRow? Unseen(List<BasisRecordRow> record)
    {
        var yearAgo = _plan.Clock.EndOf(period: 12).Iso();
        return record.Find(trial => trial.Method == BasisMethod.Reference)
            ?? record.Find(trial =>
                trial.Method == BasisMethod.ThisBasis && trial.CutOff == yearAgo
            );
    }

    private bool HasChosenModel(string label) => choice.Among(_modelsBySegment[label]) is not null;

    private List<GroupSummary> Groups(ModelRow model, Dictionary<string, IndexRow> indices)
    {
        var lifetimes = store.Rows<LifetimeRow>(Run.RunId, key: model.Key);
        var underRivals = RivalsOf(model, lifetimes).ToLookup(row => row.RiskGroup);
        return lifetimes.ConvertAll(row =>
            Group(
                row,
                indices.GetValueOrDefault(row.RiskGroup),
                MedianRange.Of(row, underRivals[row.RiskGroup])
            )
        );
    }

    // Only models with the same factors have the same groups.
    private IEnumerable<LifetimeRow> RivalsOf(ModelRow shown, List<LifetimeRow> lifetimes)
    {
        if (!lifetimes.Exists(row => row.IsExtrapolated == true))
            return [];

        // The baseline of a trend is another policy than that of the same factor's levels.
        bool HasSameBaseline(ModelKey rival) =>
            rival.Model == shown.Key.Model || !(HasTrend(rival) || HasTrend(shown.Key));

        IEnumerable<LifetimeRow> ComparableRows(ModelRow rival) =>
            store
                .Rows<LifetimeRow>(Run.RunId, key: rival.Key)
                .Where(row => row.RiskGroup != GroupedBook.Baseline || HasSameBaseline(rival.Key));

        var factors = _plan.Model(shown.Key.Model).Factors;
        var alike = _modelsBySegment[shown.Key.Segment]
            .Where(model => _plan.Model(model.Key.Model).Factors.SequenceEqual(factors));
        return MedianRange.Rivals(shown, alike).SelectMany(ComparableRows);
    }

    private static GroupSummary Group(LifetimeRow lifetime, IndexRow? index, MedianRange? range) =>
        new(
            RiskGroup: lifetime.RiskGroup,
            Policies: lifetime.Policies,
            Lapses: lifetime.Lapses,
            MedianMonths: lifetime.MedianMonths,
            IsExtrapolated: lifetime.IsExtrapolated,
            LapseIndex: index?.LapseIndex,
            RiskScore: index?.RiskScore,
            Reason: lifetime.Reason,
            IsContradicted: lifetime.IsContradicted,
            RangeModels: range?.Models,
            RangeLowest: range?.Lowest,
            RangeHighest: range?.Highest
        );

    private bool HasTrend(ModelKey key) =>
        (_plan.Study.Models ?? []).Any(model =>
            model.NameOrDefault() == key.Model && model.HasTrend()
        );
}
