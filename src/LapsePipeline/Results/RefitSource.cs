using System.Text.RegularExpressions;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Results;

/// <summary>
/// Opens a run of release 1.0 or 1.1, which has no snapshots, by fitting its models again to its
/// stored counts. Those do not say on which days lapses fell, so they are taken to fall evenly.
/// </summary>
internal sealed partial class RefitSource(
    ResultStore store,
    Run run,
    StudyPlan study,
    StoredLevels levels
) : IModelSource
{
    private const double Tolerance = 0.01;

    private readonly StoredCounts _counts = new(store, run.RunId);
    private readonly int _grain = GrainOf(store.Rows<WarningRow>(run.RunId, Segment.All));

    // The whole book's, which every thin segment borrows from.
    private readonly Dictionary<ModelKey, SurvivalModel> _lenders = [];

    public RestoredFit? Find(ModelKey key)
    {
        var tables = TablesOf(key);
        if (study.Study.Detail == Detail.Summary && tables.Count == 0)
            return null;

        var curves = Checked(key, Refit(key, tables));
        var scope = ScopeOf(key.Segment, key.Distribution);
        return new RestoredFit(
            curves,
            scope with
            {
                GroupsWithoutLapses = WithoutLapses(key, curves, tables),
            }
        );
    }

    public RestoredFit? Overall(string segment, string distribution)
    {
        var data = new SurvivalData();
        data.AddLifeTable(EveryoneAsFitted(segment, distribution));
        var curves = SurvivalModel.Fit(data, study.Distribution(distribution)).Snapshot;
        return curves is null ? null : new RestoredFit(curves, ScopeOf(segment, distribution));
    }

    // Those releases kept the grain only in their warning of it.
    private static int GrainOf(List<WarningRow> warnings)
    {
        var message = warnings.Find(warning => warning.Code == "coarse_dates")?.Message ?? "";
        return FirstNumber().Match(message) is { Success: true } grain ? int.Parse(grain.Value) : 1;
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex FirstNumber();

    // An entry year such as 2019 in years, and an entry month such as 2019-03 in months.
    private static double TimeOf(string label) =>
        label.Length == 4 ? int.Parse(label) : 12 * int.Parse(label[..4]) + int.Parse(label[5..]);

    private FitScope ScopeOf(string segment, string distribution) =>
        new(
            (int)EveryoneAsFitted(segment, distribution).LastOrDefault().To,
            _grain,
            LapseTiming.Even
        );

    private List<LifeTableRow> EveryoneAsFitted(string segment, string distribution) =>
        [.. _counts.For(distribution, segment, GroupedBook.Baseline)[GroupedBook.Baseline]];

    private Dictionary<string, LifeTableRow[]> TablesOf(ModelKey key)
    {
        var model = study.Model(key.Model);
        return _counts
            .For(key.Distribution, key.Segment)
            .Where(table => levels.IsGroupOf(model, table.Key))
            .ToDictionary(table => table.Key, table => table.ToArray());
    }

    private SurvivalModel Refit(ModelKey key, Dictionary<string, LifeTableRow[]> tables)
    {
        var model = study.Model(key.Model);
        var policies = store
            .Rows<LifetimeRow>(run.RunId, key: key)
            .ToDictionary(row => row.RiskGroup, row => row.Policies);

        // With late entry a table alone shows too few policies, and they weight the baseline's α.
        var data = new SurvivalData(Array.ConvertAll(model.Factors, FactorAt));
        foreach (var (group, rows) in tables)
        {
            if (policies.GetValueOrDefault(group) is > 0 and var count)
                data.AddLifeTableOf(count, rows, levels.Names(model, group));
            else
                data.AddLifeTable(rows, levels.Names(model, group));
        }

        var distribution = ThinSegment.Around(study.Distribution(key.Distribution), LenderOf(key));
        return SurvivalModel.Fit(data, distribution, model.ByNewton);
    }

    private SurvivalModel? LenderOf(ModelKey key)
    {
        var borrows =
            StudyPlan.IsFlexible(key.Distribution)
            && ThinSegment.Borrows(_counts.LapsesOf(key.Segment), _counts.LapsesOf(Segment.All));
        if (!borrows)
            return null;

        var ofAll = key with { Segment = Segment.All };
        if (!_lenders.ContainsKey(ofAll))
            _lenders[ofAll] = Refit(ofAll, TablesOf(ofAll));
        return _lenders[ofAll];
    }

    private Factor FactorAt(int position)
    {
        var name = study.FactorNames[position];
        var stored = levels.OfFactor(name);
        var labels = stored.ConvertAll(row => row.Level);

        if (study.Factors.ElementAtOrDefault(position) is not { } settings)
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
            stored.ConvertAll(row => values.ElementAtOrDefault(row.LevelOrder - 1))
        );
    }

    private Dictionary<string, NoLapseScale> WithoutLapses(
        ModelKey key,
        ModelSnapshot curves,
        Dictionary<string, LifeTableRow[]> tables
    )
    {
        FallbackCurve? standIn = null;
        var scales = new Dictionary<string, NoLapseScale>();
        foreach (
            var (group, rows) in tables.Where(table => table.Value.All(row => row.Lapses == 0))
        )
        {
            standIn ??= new FallbackCurve(
                Overall(key.Segment, key.Distribution)?.Curves.Baseline,
                curves.Baseline
            );
            if (standIn.ScaleFor(rows) is { } scale)
                scales[group] = scale;
        }

        return scales;
    }

    private ModelSnapshot Checked(ModelKey key, SurvivalModel refitted)
    {
        if (refitted.Snapshot is { } curves && Math.Abs(GapToStored(key, refitted)) <= Tolerance)
            return curves;

        throw LapseException.Failed(
            $"Run {run.RunId}'s life table no longer gives its stored model {key.Model} "
                + $"({key.Distribution}). Check it with 'lapse reproduce {run.RunId}'."
        );
    }

    // A flexible fit's stored likelihood has its tail in it, which has been corrected since. So its
    // coefficients are compared instead.
    private double GapToStored(ModelKey key, SurvivalModel refitted)
    {
        if (!StudyPlan.IsFlexible(key.Distribution))
            return (
                refitted.LogLikelihood - store.Rows<ModelRow>(run.RunId, key: key)[0].LogLikelihood
            ) ?? 0;

        var stored = store.Rows<CoefficientRow>(run.RunId, key: key);
        var gaps = stored.Zip(refitted.Coefficients, (before, now) =>
            before.Estimate?.Value - now.Estimate?.Value
        );
        return gaps.Max(gap => (double?)Math.Abs(gap ?? 0)) ?? 0;
    }
}
