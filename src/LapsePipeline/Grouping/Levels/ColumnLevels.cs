using LapsePipeline.Settings;

namespace LapsePipeline.Grouping.Levels;

/// <summary>
/// One segment column or factor once everything is counted. Its codes were given in order of
/// arrival; its levels are in the order that results list them.
/// </summary>
internal sealed class ColumnLevels
{
    private readonly Dictionary<int, int> _levelOfCode;

    /// <param name="missingIsLevel">Whether missing values are a level, which is the last.</param>
    public ColumnLevels(LevelCoder coder, bool missingIsLevel)
    {
        var codes = coder.CodesInOrder();
        if (missingIsLevel)
            codes.Add(LevelCoder.MissingCode);

        Settings = coder.Settings;
        Labels = [.. codes.Select(coder.Label)];
        _levelOfCode = codes.Index().ToDictionary(level => level.Item, level => level.Index);
    }

    public FactorSettings Settings { get; }

    public string[] Labels { get; }

    public int LevelOf(int code) => _levelOfCode.GetValueOrDefault(code, Level.Missing);

    public string LabelOf(int level) =>
        level == Level.Missing ? FactorSettings.MissingLabel : Labels[level];
}
