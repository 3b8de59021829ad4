namespace LapsePipeline.Survival;

/// <summary>
/// A design within a snapshot: its factors, its terms, the levels that were left out, and the
/// groups that were fitted.
/// </summary>
internal static class DesignSnapshot
{
    /// <param name="withCells">Whether each group's counts go with it.</param>
    public static void Write(SnapshotWriter writer, Design design, bool withCells)
    {
        writer.Many(design.Factors, factor => WriteFactor(writer, factor));
        writer.Many(design.Covariates, writer.Text);
        writer.Many(design.Specification.Terms, writer.Text);
        writer.Text(design.Specification.ShapeBy ?? "");
        writer.Many(design.LevelsLeftOut, level => WriteLevel(writer, level));
        writer.Many(design.Groups, group => WriteGroup(writer, group, withCells));
    }

    public static Design Read(SnapshotReader reader)
    {
        var factors = reader.Many(() => ReadFactor(reader));
        var variables = new SurvivalData(factors) { Covariates = reader.Many(reader.Text) };
        var specification = new ModelSpecification
        {
            Terms = reader.Many(reader.Text),
            ShapeBy = reader.Text() is { Length: > 0 } factor ? factor : null,
        };
        var leftOut = reader.Many(() => ReadLevel(reader));
        var groups = reader.Many(() => ReadGroup(reader));
        return Design.Restored(variables, specification, groups, leftOut);
    }

    private static void WriteFactor(SnapshotWriter writer, Factor factor)
    {
        writer.Text(factor.Name);
        writer.Many(factor.Levels, writer.Text);
        writer.Many(factor.Values ?? [], writer.Number);
    }

    private static Factor ReadFactor(SnapshotReader reader) =>
        new(
            name: reader.Text(),
            levels: reader.Many(reader.Text),
            values: reader.Many(reader.Number) is { Length: > 0 } values ? values : null
        );

    private static void WriteLevel(SnapshotWriter writer, LevelLeftOut level)
    {
        writer.Integer(level.Factor);
        writer.Integer(level.Level);
        writer.Text(level.Reason);
    }

    private static LevelLeftOut ReadLevel(SnapshotReader reader) =>
        new(Factor: reader.Integer(), Level: reader.Integer(), Reason: reader.Text());

    private static void WriteGroup(SnapshotWriter writer, PooledGroup group, bool withCells)
    {
        writer.Many(group.Levels, writer.Integer);
        writer.Many(group.Profile.Values, writer.Number);
        writer.Number(group.Policies);
        writer.Many(withCells ? group.Cells : [], cell => WriteCell(writer, cell));
    }

    private static PooledGroup ReadGroup(SnapshotReader reader) =>
        new(
            new Profile(Levels: reader.Many(reader.Integer), Values: reader.Many(reader.Number)),
            Policies: reader.Number(),
            Cells: reader.Many(() => ReadCell(reader)),
            ExactTimes: [],
            ExactCounts: [],
            Tables: []
        );

    private static void WriteCell(SnapshotWriter writer, IntervalCounts cell)
    {
        writer.Number(cell.From);
        writer.Number(cell.To);
        writer.Number(cell.Lapses);
        writer.Number(cell.Survivors);
    }

    private static IntervalCounts ReadCell(SnapshotReader reader) =>
        new(
            From: reader.Number(),
            To: reader.Number(),
            Lapses: reader.Number(),
            Survivors: reader.Number()
        );
}
