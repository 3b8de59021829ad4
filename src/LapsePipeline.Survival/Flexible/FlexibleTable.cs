namespace LapsePipeline.Survival;

/// <summary>The cells of a flexible fit, step by step and within a step group by group.</summary>
internal sealed class FlexibleTable
{
    private readonly Design _design;

    /// <param name="lender">A fit to a larger book, whose shape is borrowed.</param>
    public FlexibleTable(Design design, TimeSteps steps, FlexibleCurves? lender)
    {
        var byStep = new List<GroupCell>?[steps.Count];
        for (var group = 0; group < design.Groups.Length; group++)
        {
            var borrowed = lender?.FittedLogShape(design.Groups[group].Levels);
            foreach (var cell in design.Groups[group].Cells)
            {
                var step = steps.IndexAt(cell.To);
                var offset = Math.Log(cell.To - cell.From) + (borrowed?[step] ?? 0);
                (byStep[step] ??= []).Add(new(group, new(offset, cell.Lapses, cell.Exposed)));
            }
        }

        _design = design;
        Steps = steps;
        var cells = new List<PenalisedCell>();
        for (var step = 0; step < byStep.Length; step++)
        {
            if (byStep[step] is not { } own)
                continue;

            Observed.Add(new(step, cells.Count, [.. own.Select(cell => cell.Group)]));
            cells.AddRange(own.Select(cell => cell.Cell));
        }

        Cells = [.. cells];
    }

    public TimeSteps Steps { get; }

    public PenalisedCell[] Cells { get; }

    /// <summary>The steps that have cells.</summary>
    public List<StepCells> Observed { get; } = [];

    /// <summary>Those in which any group has a cell, in order.</summary>
    public static List<(double From, double To)> IntervalsOf(Design design)
    {
        var cells = design.Groups.SelectMany(group => group.Cells);
        return [.. cells.Select(cell => (cell.From, cell.To)).Distinct().Order()];
    }

    public PenalisedRegression RegressionUnder(FlexibleLayout layout) =>
        new(Cells, DesignUnder(layout), layout.Terms);

    /// <summary>Each column of β′z is one more trait, whose term is that column.</summary>
    private FlexibleDesign DesignUnder(FlexibleLayout layout)
    {
        var ofEffects = Enumerable.Range(0, _design.Width).Select(DesignRow.Unit).ToArray();
        var traits = Array.ConvertAll(_design.Groups, group => TraitsOf(group, layout));

        FlexibleDesign.Step StepOf(StepCells step) =>
            new(
                Terms: [.. ofEffects, .. layout.ByStep[step.Step]],
                Groups: Array.ConvertAll(step.Groups, group => traits[group])
            );

        return new FlexibleDesign([.. Observed.Select(StepOf)]);
    }

    private DesignRow TraitsOf(PooledGroup group, FlexibleLayout layout)
    {
        var effects = _design.Effects(group.Profile);
        var traits = new DesignRow.Builder();
        for (var column = 0; column < effects.Length; column++)
            traits.Add(column, effects[column]);
        traits.Add(effects.Length, layout.TraitsOf(group.Levels));
        return traits.Finish();
    }

    /// <param name="FirstCell">Its place in <see cref="Cells"/>.</param>
    /// <param name="Groups">The group of each of its cells.</param>
    internal sealed record StepCells(int Step, int FirstCell, int[] Groups);

    private readonly record struct GroupCell(int Group, PenalisedCell Cell);
}
