namespace LapsePipeline.Survival;

/// <summary>Finds the levels whose effect would be infinite, so that the rest can be fitted without them.</summary>
internal sealed class LevelScreen
{
    private readonly Dictionary<(int Factor, int Level), string> _reasons = [];
    private readonly int[] _screened;

    public LevelScreen(SurvivalData data, int[] screened, int? shapeFactor)
    {
        _screened = screened;
        Kept = data.Groups;
        Levels = [.. data.Factors.Select(factor => Enumerable.Range(0, factor.Levels.Count).ToList())];
        if (Kept.Length == 0) Obstacle = "There are no policies with a complete interval.";
        else if (Flaw(Kept) is { } overall) Obstacle = $"The data {overall}, so no lifetime can be estimated.";
        if (Obstacle is not null) return;

        // Dropping one level can take another's only lapses with it, so repeat until nothing changes.
        for (var before = -1; before != _reasons.Count;)
        {
            before = _reasons.Count;
            foreach (var factor in screened)
            {
                var byLevel = Kept.ToLookup(group => group.Levels[factor]);
                foreach (var level in Levels[factor].ToArray())
                {
                    var groups = byLevel[level].ToArray();
                    var flaw = Flaw(groups) ?? (factor == shapeFactor && !groups.Any(group => group.LapsesAfterFirstInterval) ? "has lapses only in the first interval" : null);
                    if (flaw is null) continue;
                    _reasons[(factor, level)] = $"{data.Factors[factor].Name}={data.Factors[factor].Levels[level]} {flaw}, so it has no estimate and was left out of the fit.";
                    Levels[factor].Remove(level);
                }

                Kept = [.. Kept.Where(group => !_reasons.ContainsKey((factor, group.Levels[factor])))];
            }
        }

        if (Kept.Length == 0) Obstacle = "No level has a finite estimate: each has no lapses, or lapses only in the first interval.";
    }

    public PooledGroup[] Kept { get; }

    public List<int>[] Levels { get; }

    public string? Obstacle { get; }

    /// <summary>What keeps these groups from having a finite estimate of their own, or null.</summary>
    public static string? Flaw(PooledGroup[] groups)
    {
        if (groups.Length == 0) return "has no policies";
        if (!groups.Any(group => group.Lapses > 0)) return "has no lapses";
        return groups.Any(group => group.HasSurvivors) ? null : "has all its lapses in the first interval and no survivor";
    }

    public string? ReasonLeftOut(int[] levels)
    {
        foreach (var factor in _screened)
            if (_reasons.TryGetValue((factor, levels[factor]), out var reason)) return reason;
        return null;
    }
}
