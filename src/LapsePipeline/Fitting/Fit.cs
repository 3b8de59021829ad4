using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>One model under one distribution, fitted to one segment.</summary>
/// <param name="overall">One curve for the whole segment, under the same distribution.</param>
internal sealed class Fit(
    ModelKey key,
    ModelPlan plan,
    ModelTable table,
    SurvivalModel model,
    Lazy<SurvivalCurve> overall
)
{
    // To have had no lapses says much of a large group and little of a small one. So such a group
    // is credited with half a lapse, against those that the overall curve expects of it.
    private const double CreditedLapses = 0.5;

    private readonly Dictionary<GroupTable, SurvivalCurve> _curves = [];
    private FitQuality? _quality;

    public ModelKey Key { get; } = key;

    public ModelPlan Plan { get; } = plan;

    public ModelTable Table { get; } = table;

    public SurvivalModel Model { get; } = model;

    public bool IsFitted => Model.Status == FitStatus.Fitted;

    /// <summary>
    /// Then its curves are read many times, and so are kept however many they are.
    /// </summary>
    public bool IsChosen { get; set; }

    public bool IsByMonth => StudyPlan.IsFittedByMonth(Key.Distribution);

    public FitQuality Quality => _quality ??= FitQuality.Of(this);

    /// <summary>The curve of a group that has all its levels. It may not be known.</summary>
    public SurvivalCurve Curve(GroupTable group)
    {
        if (_curves.TryGetValue(group, out var known))
            return known;

        var curve = group.IsEveryone ? Model.Baseline : Model.Curve(group.LevelNames);
        if (!Table.IsLarge || IsChosen)
            _curves[group] = curve;
        return curve;
    }

    public bool HasOwnCurve(GroupTable group) => !group.HasMissingLevel && Curve(group).IsKnown;

    /// <summary>A known curve for any group's policies: its own, or else a stand-in.</summary>
    public GroupCurve CurveOrStandIn(GroupTable group)
    {
        if (!group.HasMissingLevel && Curve(group) is { IsKnown: true } own)
            return new GroupCurve(own, ForecastBasis.Model);

        var standIn = overall.Value.IsKnown ? overall.Value : Model.Baseline;
        var counts = IsByMonth ? group.Monthly : group.Counts;
        if (group.HasMissingLevel || counts.Rows.Length == 0 || counts.Lapses > 0)
            return new GroupCurve(standIn, ForecastBasis.Overall);

        var expected = counts.Rows.Sum(row =>
            row.Exposed * standIn.LapseProbability(row.From, row.To)?.Value
        ) ?? 0;
        var factor = CreditedLapses / (expected + CreditedLapses);
        return new GroupCurve(standIn.Scaled(factor, counts.Rows[^1].To), ForecastBasis.NoLapses);
    }
}
