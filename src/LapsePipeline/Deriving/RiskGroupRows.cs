using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving;

/// <summary>The levels behind every label that a run uses.</summary>
internal static class RiskGroupRows
{
    /// <param name="all">The segment "all", which has every group that any segment has.</param>
    public static IEnumerable<RiskGroupRow> Of(SegmentFits all)
    {
        var factors = all.Book.Factors;
        var listed = new HashSet<string>();
        foreach (var (positions, levels) in Groups(all))
        {
            var label = factors.Label(positions, levels);
            if (!listed.Add(label))
                continue;

            foreach (var (position, level) in positions.Zip(levels))
            {
                var factor = factors[position];
                var place = level == Level.Missing ? factor.Levels.Count : level;
                yield return new RiskGroupRow
                {
                    RiskGroup = label,
                    Factor = factor.Name,
                    Level = factors.LevelLabel(position, level),
                    LevelOrder = place + 1,
                };
            }
        }
    }

    // The groups of the models, of the grouped counts, of the basis, and of single levels.
    private static IEnumerable<(int[] Factors, int[] Levels)> Groups(SegmentFits all)
    {
        foreach (var table in all.Tables)
        {
            foreach (var group in table.AllGroups)
                yield return (table.Factors, group.Levels);
        }

        var own = all.Book.Factors.Own;
        var ofBasis = all.Book.Plan.BasisFactors ?? [];
        foreach (var cell in all.Segment.Cells)
        {
            yield return (own, cell.Levels);
            yield return (ofBasis, Array.ConvertAll(ofBasis, factor => cell.Levels[factor]));
            foreach (var factor in own)
                yield return ([factor], [cell.Levels[factor]]);
        }
    }
}
