using LapsePipeline.Survival;

namespace LapsePipeline.Fitting;

/// <summary>
/// The multiple of the overall cumulative hazard, up to a month, that a group takes.
/// </summary>
internal sealed record NoLapseScale(double Multiple, double Month);

/// <summary>The curve of the groups for which a model has none.</summary>
/// <param name="overall">One curve for the whole segment, under the same distribution.</param>
/// <param name="baseline">The model's own, for when that could not be fitted.</param>
internal sealed class FallbackCurve(SurvivalCurve? overall, SurvivalCurve baseline)
{
    // To have had no lapses says much of a large group and little of a small one. So such a group
    // is credited with half a lapse, against those that the overall curve expects of it.
    private const double CreditedLapses = 0.5;

    private readonly SurvivalCurve _curve = overall ?? baseline;

    /// <summary>Null unless the group was observed and had no lapses.</summary>
    public NoLapseScale? ScaleFor(IReadOnlyList<LifeTableRow> rows)
    {
        if (rows.Count == 0 || rows.Any(row => row.Lapses > 0))
            return null;

        var expected = rows.Sum(row =>
            row.Exposed * _curve.LapseProbability(row.From, row.To)?.Value
        ) ?? 0;
        return new NoLapseScale(CreditedLapses / (expected + CreditedLapses), rows[^1].To);
    }

    public GroupCurve Curve(NoLapseScale? scale) =>
        scale is null
            ? new GroupCurve(_curve, CurveSource.Overall)
            : new GroupCurve(_curve.Scaled(scale.Multiple, scale.Month), CurveSource.NoLapses);
}
