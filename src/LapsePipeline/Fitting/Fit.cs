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
    Lazy<SurvivalModel> overall
)
{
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

    public bool IsFlexible => StudyPlan.IsFlexible(Key.Distribution);

    /// <summary>If not, it was fitted to the study's intervals.</summary>
    public bool IsByMonth => IsFlexible || Table.HasMoves;

    public FitQuality Quality => _quality ??= FitQuality.Of(this);

    private FallbackCurve FallbackCurve =>
        field ??= new FallbackCurve(overall.Value.Snapshot?.Baseline, Model.Baseline);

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
    public GroupCurve CurveOrFallback(GroupTable group) =>
        !group.HasMissingLevel && Curve(group) is { IsKnown: true } own
            ? new GroupCurve(own, CurveSource.Model)
            : FallbackCurve.Curve(ScaleOf(group));

    /// <summary>
    /// By label, how the stand-in is scaled for each group that has had no lapses.
    /// </summary>
    public Dictionary<string, NoLapseScale> GroupsWithoutLapses()
    {
        var scales = new Dictionary<string, NoLapseScale>();
        foreach (var group in Table.Groups)
        {
            if (CountsOf(group).Lapses == 0 && !HasOwnCurve(group) && ScaleOf(group) is { } scale)
                scales[group.Label] = scale;
        }

        return scales;
    }

    private LifeTable CountsOf(GroupTable group) => IsByMonth ? group.Monthly : group.Counts;

    private NoLapseScale? ScaleOf(GroupTable group) =>
        group.HasMissingLevel ? null : FallbackCurve.ScaleFor(CountsOf(group).Rows);
}
