using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Predicting;

/// <summary>Finds the stored model for a policy, and predicts with it.</summary>
internal sealed class Predictor
{
    private const int ListedGroups = 30;

    private readonly ResultStore _store;
    private readonly ModelChoice _choice;
    private readonly StoredModels _stored;
    private readonly List<ModelRow> _models;
    private readonly Dictionary<string, SegmentPredictor?> _segments = new(
        StringComparer.OrdinalIgnoreCase
    );

    /// <param name="months">How far ahead to look.</param>
    public Predictor(ResultStore store, Run run, ModelChoice choice, int months)
    {
        Run = run;
        _store = store;
        _choice = choice;
        _stored = new StoredModels(store, run);
        _models = store.Rows<ModelRow>(run.RunId);
        Months = months;
        Labels = new PolicyLabels(Plan);
        if (ForSegment(choice.Segment ?? Segment.All) is null)
            throw ModelChoice.NotFound(run.RunId, _models);
    }

    public Run Run { get; }

    public StudyPlan Plan => _stored.Plan;

    public PolicyLabels Labels { get; }

    public int Months { get; }

    /// <summary>
    /// One policy, described by a value or level for each factor of the model. An unknown one is an
    /// error here.
    /// </summary>
    /// <param name="amount">What its present value is of.</param>
    public Prediction Predict(
        IReadOnlyDictionary<string, string> values,
        double duration,
        double amount = 1
    )
    {
        CheckNames(values);
        var segment = ForPolicy(name => values.GetValueOrDefault(name));
        CheckSegment(values, segment.Model);
        CheckFactors(values, segment.Model);

        var group = Labels.GroupOf(segment.Model.Plan.Factors, name => values[name]);
        if (segment.HasGroup(group))
        {
            var column = segment.Outlook.ColumnOf(Labels, name => values.GetValueOrDefault(name));
            var outlook = segment.Outlook.Of(column, duration);
            return segment.OfGroup(group, MonthsAhead.FromDuration(duration, Months)) with
            {
                ExpectedYears = outlook?.ExpectedYears,
                PresentValue = amount * outlook?.ValueOfOne,
            };
        }

        var known = segment.Model.Groups.Skip(1).Take(ListedGroups);
        throw LapseException.Usage(
            $"The model has no group '{group}'. Its groups are: {string.Join("; ", known)}."
        );
    }

    /// <summary>The model of the policy's own segment or, failing that, of "all".</summary>
    public SegmentPredictor ForPolicy(Func<string, string?> valueOf) =>
        ForSegment(_choice.Segment ?? Labels.SegmentOf(valueOf))
        ?? ForSegment(Segment.All)
        ?? throw ModelChoice.NotFound(Run.RunId, _models);

    private SegmentPredictor? ForSegment(string segment)
    {
        if (_segments.TryGetValue(segment, out var known))
            return known;

        var row = _choice.Among(_models.Where(model => StudyPlan.Same(model.Key.Segment, segment)));
        var predictor = row is null ? null : PredictorOf(row.Key);

        // A file can name any number of segments that the run does not have.
        if (predictor is not null || _segments.Count < 2 * Limits.Segments)
            _segments[segment] = predictor;
        return predictor;
    }

    private SegmentPredictor PredictorOf(ModelKey key)
    {
        var model = _stored.Restore(key);
        var chosen = _models.Find(row =>
            row.IsChosen && row.Key.Segment == key.Segment && row.Key != key
        );
        var ofBasis = chosen is null ? model : _stored.Restore(chosen.Key);
        return new SegmentPredictor(model, new SegmentOutlook(_store, Run, ofBasis));
    }

    private IEnumerable<string> SegmentColumns => Plan.SegmentColumns.Select(column => column.Name);

    private void CheckNames(IReadOnlyDictionary<string, string> values)
    {
        var known = Plan.FactorNames.Union(SegmentColumns).ToList();
        if (
            values.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is
            { } stranger
        )
        {
            throw LapseException.Usage(
                $"'{stranger}' is not a factor of run {Run.RunId}. "
                    + $"The factors are {string.Join(", ", known)}."
            );
        }
    }

    private void CheckSegment(IReadOnlyDictionary<string, string> values, StoredModel model)
    {
        var asksForSegment = SegmentColumns.Except(Plan.FactorNames).Any(values.ContainsKey);
        if (asksForSegment && _choice.Segment is null && model.Key.Segment == Segment.All)
        {
            throw LapseException.Usage(
                "No segment with a fitted model has those values. "
                    + $"Give all of {string.Join(", ", SegmentColumns)} as 'lapse show' lists "
                    + "them, or none for the whole book."
            );
        }
    }

    private void CheckFactors(IReadOnlyDictionary<string, string> values, StoredModel model)
    {
        var needed = Array.ConvertAll(model.Plan.Factors, factor => Plan.FactorNames[factor]);
        if (needed.All(values.ContainsKey))
            return;

        var example = string.Join(' ', needed.Select(name => $"{name}=VALUE"));
        throw LapseException.Usage(
            $"The model {model.Key.Model} needs a value for each of its factors, like this: "
                + $"lapse predict {example}"
        );
    }
}
