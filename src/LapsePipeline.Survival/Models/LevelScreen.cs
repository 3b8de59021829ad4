namespace LapsePipeline.Survival;

/// <param name="Factor">Its place among the factors.</param>
/// <param name="Level">Its place among that factor's levels.</param>
internal sealed record LevelLeftOut(int Factor, int Level, string Reason);

/// <summary>
/// Finds the levels whose effect would be infinite, so that the rest can be fitted without them.
/// </summary>
internal sealed class LevelScreen
{
    private readonly IReadOnlyList<Factor> _factors;
    private readonly int[] _screened;
    private readonly int? _shapeFactor;
    private readonly Dictionary<(int Factor, int Level), string> _reasons = [];

    private LevelScreen(SurvivalData data, int[] screened, int? shapeFactor)
    {
        _factors = data.Factors;
        _screened = screened;
        _shapeFactor = shapeFactor;
        Kept = data.Groups;
        Levels = [.. _factors.Select(factor => Enumerable.Range(0, factor.Levels.Count).ToList())];
    }

    /// <summary>The groups none of whose levels was left out.</summary>
    public PooledGroup[] Kept { get; private set; }

    /// <summary>For each factor, the levels that were not left out.</summary>
    public List<int>[] Levels { get; }

    /// <summary>Why nothing at all can be fitted, or null.</summary>
    public string? Obstacle { get; private set; }

    public IReadOnlyList<LevelLeftOut> LeftOut =>
        [.. _reasons.Select(pair => new LevelLeftOut(pair.Key.Factor, pair.Key.Level, pair.Value))];

    /// <param name="screened">The factors in which each level needs an estimate.</param>
    public static LevelScreen Of(SurvivalData data, int[] screened, int? shapeFactor)
    {
        var screen = new LevelScreen(data, screened, shapeFactor)
        {
            Obstacle = OverallObstacle(data.Groups),
        };
        if (screen.Obstacle is null)
            screen.LeaveOutFlawedLevels();
        return screen;
    }

    /// <summary>With what an earlier screen found.</summary>
    public static LevelScreen Restored(
        SurvivalData variables,
        int[] screened,
        PooledGroup[] kept,
        LevelLeftOut[] leftOut
    )
    {
        var screen = new LevelScreen(variables, screened, shapeFactor: null) { Kept = kept };
        foreach (var (factor, level, reason) in leftOut)
        {
            screen._reasons[(factor, level)] = reason;
            screen.Levels[factor].Remove(level);
        }

        return screen;
    }

    /// <summary>
    /// What keeps these groups from having a finite estimate of their own, or null.
    /// </summary>
    public static string? Flaw(PooledGroup[] groups)
    {
        if (groups.Length == 0)
            return "has no policies";
        if (!groups.Any(group => group.Lapses > 0))
            return "has no lapses";
        if (!groups.Any(group => group.HasSurvivors))
            return "has all its lapses in the first interval and no survivor";

        return null;
    }

    public string? ReasonLeftOut(int[] levels)
    {
        foreach (var factor in _screened)
        {
            if (_reasons.TryGetValue((factor, levels[factor]), out var reason))
                return reason;
        }

        return null;
    }

    private static string? OverallObstacle(PooledGroup[] groups)
    {
        if (groups.Length == 0)
            return "There are no policies with a complete interval.";
        if (Flaw(groups) is { } flaw)
            return $"The data {flaw}, so no lifetime can be estimated.";

        return null;
    }

    // Dropping one level can take another's only lapses with it, so repeat until nothing changes.
    private void LeaveOutFlawedLevels()
    {
        int leftOutBefore;
        do
        {
            leftOutBefore = _reasons.Count;
            foreach (var factor in _screened)
                LeaveOutFlawedLevelsOf(factor);
        } while (_reasons.Count > leftOutBefore);

        if (Kept.Length == 0)
        {
            Obstacle =
                "No level has a finite estimate: "
                + "each has no lapses, or lapses only in the first interval.";
        }
    }

    private void LeaveOutFlawedLevelsOf(int factor)
    {
        var groupsByLevel = Kept.ToLookup(group => group.Levels[factor]);
        foreach (var level in Levels[factor].ToArray())
        {
            if (FlawOfLevel(factor, [.. groupsByLevel[level]]) is not { } flaw)
                continue;

            var label = $"{_factors[factor].Name}={_factors[factor].Levels[level]}";
            _reasons[(factor, level)] =
                $"{label} {flaw}, so it has no estimate and was left out of the fit.";
            Levels[factor].Remove(level);
            Kept = Array.FindAll(Kept, group => group.Levels[factor] != level);
        }
    }

    private string? FlawOfLevel(int factor, PooledGroup[] groups)
    {
        if (Flaw(groups) is { } flaw)
            return flaw;

        var hasOwnShape = factor == _shapeFactor;
        if (hasOwnShape && !PooledGroup.LapseAfterFirstInterval(groups))
            return "has lapses only in the first interval";

        return null;
    }
}
