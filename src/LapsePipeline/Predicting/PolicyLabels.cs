using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;

namespace LapsePipeline.Predicting;

/// <summary>Names the segment and the risk group of a policy, from its raw values.</summary>
internal sealed class PolicyLabels(StudyPlan plan)
{
    private readonly LevelCoder[] _segmentCoders = Array.ConvertAll(
        plan.SegmentColumns,
        column => new LevelCoder(column, isSegment: true)
    );
    private readonly LevelCoder[] _factorCoders = Array.ConvertAll(
        plan.Factors,
        factor => new LevelCoder(factor, isSegment: false)
    );

    /// <summary>"all" unless every segment column has a value.</summary>
    public string SegmentOf(Func<string, string?> valueOf)
    {
        var parts = new List<string>();
        foreach (var coder in _segmentCoders)
        {
            if (valueOf(coder.Settings.Name) is not { } value)
                return Segment.All;
            parts.Add($"{coder.Settings.Name}={LevelOf(coder, value)}");
        }

        return parts.Count == 0 ? Segment.All : string.Join(", ", parts);
    }

    /// <param name="factors">Their positions in the study.</param>
    public string GroupOf(int[] factors, Func<string, string> valueOf)
    {
        string Part(int factor)
        {
            var name = plan.FactorNames[factor];
            return $"{name}={LevelOf(_factorCoders.ElementAtOrDefault(factor), valueOf(name))}";
        }

        return factors.Length == 0 ? GroupedBook.Baseline : string.Join(", ", factors.Select(Part));
    }

    // Without bands or a list of levels, a value is its own level.
    private static string LevelOf(LevelCoder? coder, string value)
    {
        if (coder is { IsOpen: false })
            return coder.Label(coder.Code(value));

        var text = LevelText.Tidy(value);
        return text.Length > 0 ? text : FactorSettings.MissingLabel;
    }
}
