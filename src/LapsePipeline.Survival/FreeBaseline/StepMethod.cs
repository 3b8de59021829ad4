namespace LapsePipeline.Survival;

/// <summary>What the stepped-baseline methods ask of the data, and of their own result.</summary>
internal abstract class StepMethod(string name) : LifetimeDistribution(name)
{
    // A diverging effect stops moving once its derivatives underflow, with a variance that gives it
    // away.
    private const double EffectVarianceLimit = 1e6;

    internal sealed override Outcome Solve(SurvivalData data, Design design, Estimator estimator)
    {
        if (design.ShapeFactor is not null)
        {
            return Failure.NotEstimable(
                $"{Name} has one baseline for all groups and no shape to vary. "
                    + "Use ShapeBy with a parametric law."
            );
        }

        var grid = IntervalGrid.Of(design);
        if (!data.HasOnlyLifeTables || grid.HasOverlap)
            return Failure.NotEstimable($"{Name} needs life tables that share their boundaries.");
        if (grid.Estimable.Count == 0)
            return Failure.NotEstimable("No interval has both a lapse and a survivor.");

        var outcome = Solve(design, grid);
        if (outcome is Solution solution && !IsDetermined(design, solution.Maximum))
            return Failure.Diverged();

        return outcome;
    }

    internal sealed override CurveFamily ReadCurves(
        SnapshotReader reader,
        Design design,
        CurveFamily? whole
    ) => StepCurves.Read(reader, design);

    protected abstract Outcome Solve(Design design, IntervalGrid grid);

    private static bool IsDetermined(Design design, Maximum maximum)
    {
        var order = maximum.Parameters.Length;
        var rows = design.Groups.Select(group => design.Effects(group.Profile));
        return rows.All(row =>
            maximum.VarianceOf(Vectors.Padded(row, order)) < EffectVarianceLimit
        );
    }
}
