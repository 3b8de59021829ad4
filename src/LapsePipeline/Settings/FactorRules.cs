namespace LapsePipeline.Settings;

/// <summary>What an entry of Study.Factors must satisfy.</summary>
internal static class FactorRules
{
    // These have a meaning in terms, in labels of groups and in the names of models.
    private const string ReservedSigns = ":()=,+";

    private static readonly string[] BuiltInNames =
    [
        FactorSettings.EntryMonth,
        FactorSettings.EntryYear,
        "alpha",
        "ln_lambda",
        ModelSettings.Overall,
    ];

    /// <param name="key">Like "Study.Factors[0]".</param>
    public static IEnumerable<string> Problems(FactorSettings factor, string key) =>
        [.. Name(factor, key), .. BandsAndLevels(factor, key), .. LevelNames(factor, key)];

    private static IEnumerable<string> Name(FactorSettings factor, string key)
    {
        if (string.IsNullOrWhiteSpace(factor.Name) || factor.Name.Any(ReservedSigns.Contains))
            yield return $"{key}.Name must be given, without any of : ( ) = , +";

        if (BuiltInNames.Any(factor.IsNamed))
            yield return $"{key}.Name '{factor.Name}' is built in. Choose another.";
    }

    private static IEnumerable<string> BandsAndLevels(FactorSettings factor, string key)
    {
        if (factor.Bands is not null && factor.Levels is not null)
            yield return $"{key} has both Bands and Levels. Keep one.";

        if (factor.Bands is { } bands && !ListRules.Ascends(bands))
            yield return $"{key}.Bands must be one or more lower edges in ascending order.";

        if (factor.Labels is { } labels && labels.Length != factor.Bands?.Length)
            yield return $"{key}.Labels needs one label for each of Bands.";

        if (factor is { Timing: Timing.Change, Bands: null })
            yield return $"{key}.Timing is Change, so it needs Bands, such as [-1, 0.02, 0.1].";
        if (factor.Levels is [])
            yield return $"{key}.Levels is empty. List the levels, or leave the key out.";

        if (factor is { Other: not null, Levels: null })
            yield return $"{key}.Other pools the values that Levels leaves out, so list Levels.";

        var count = factor.Bands?.Length ?? factor.AllLevels()?.Length;
        if (count > Limits.LevelsPerFactor)
            yield return $"{key} has {count} levels and the limit is {Limits.LevelsPerFactor}.";

        if (factor.Values is { } values && values.Length != count)
            yield return $"{key}.Values needs one number for each of Bands or Levels.";
    }

    private static IEnumerable<string> LevelNames(FactorSettings factor, string key)
    {
        var names = factor.Labels ?? factor.AllLevels() ?? [];
        if (names.Any(name => name.Trim() is "" or FactorSettings.MissingLabel))
        {
            yield return $"{key} has a level that is blank or named {FactorSettings.MissingLabel}. "
                + "Use \"Missing\": \"OwnLevel\" instead.";
        }

        var listKey = factor.Labels is null ? $"{key}.Levels" : $"{key}.Labels";
        foreach (var problem in ListRules.Repeats(listKey, names))
            yield return problem;
    }
}
