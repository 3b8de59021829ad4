using System.Globalization;
using Microsoft.Extensions.Configuration;

namespace LapsePipeline.Settings;

/// <summary>
/// Finds unknown keys and values of the wrong type, which the binder would pass over or report
/// without their key.
/// </summary>
internal static class SettingsShape
{
    // Points an editor to the schema, and is no setting.
    private const string SchemaKey = "$schema";

    public static IEnumerable<string> Problems(IConfiguration configuration) =>
        CheckKeys(configuration, typeof(LapseSettings), prefix: "");

    /// <param name="prefix">What precedes each key in a message, like "Study.Factors[0].".</param>
    private static List<string> CheckKeys(IConfiguration group, Type type, string prefix)
    {
        var properties = type.GetProperties();
        var problems = new List<string>();
        foreach (var child in group.GetChildren().Where(child => child.Path != SchemaKey))
        {
            var property = Array.Find(properties, known =>
                known.Name.Equals(child.Key, StringComparison.OrdinalIgnoreCase)
            );
            if (property is null)
            {
                var keys = string.Join(", ", properties.Select(known => known.Name));
                problems.Add($"{prefix}{child.Key} is not a setting. The keys here are {keys}.");
                continue;
            }

            problems.AddRange(Check(child, property.PropertyType, prefix + property.Name));
        }

        return problems;
    }

    private static List<string> Check(IConfigurationSection section, Type type, string path)
    {
        if (type.GetElementType() is { } itemType)
            return CheckList(section, itemType, path);
        if (type == typeof(Dictionary<string, double>))
            return CheckNumbersByName(section, path);

        if (type.IsClass && type != typeof(string))
            return CheckGroup(section, type, path);
        return CheckValue(section, type, path);
    }

    // Configuration holds a list as a group whose keys are 0, 1, 2 and so on.
    private static List<string> CheckList(IConfigurationSection list, Type itemType, string path)
    {
        var items = list.GetChildren().ToList();
        var isNumbered = items.TrueForAll(item => int.TryParse(item.Key, out _));
        if (!string.IsNullOrEmpty(list.Value) || !isNumbered)
            return [$"{path} must be a list in square brackets."];

        var problems = new List<string>();
        foreach (var item in items)
        {
            var itemPath = $"{path}[{item.Key}]";
            if (item.Exists())
                problems.AddRange(Check(item, itemType, itemPath));
            else
                problems.Add($"{itemPath} is empty.");
        }

        return problems;
    }

    private static List<string> CheckGroup(IConfigurationSection group, Type type, string path)
    {
        if (group.Value is null)
            return CheckKeys(group, type, prefix: path + ".");

        var firstKey = type.GetProperties()[0].Name;
        return [$"{path} must be a group of keys in braces, such as {{ \"{firstKey}\": ... }}."];
    }

    private static List<string> CheckNumbersByName(IConfigurationSection group, string path) =>
        string.IsNullOrEmpty(group.Value)
            ?
            [
                .. group
                    .GetChildren()
                    .SelectMany(entry => CheckValue(entry, typeof(double), $"{path}.{entry.Key}")),
            ]
            : [$"{path} must be names and numbers in braces, such as {{ \"rates\": 1.5 }}."];

    private static List<string> CheckValue(IConfigurationSection section, Type type, string path)
    {
        if (section.GetChildren().Any())
            return [$"{path} takes a single value."];
        if (section.Value is not { } text)
            return [];

        // An empty value unsets a key that may be null.
        var optionalType = Nullable.GetUnderlyingType(type);
        if (optionalType is not null && text.Length == 0)
            return [];

        if (UnmetExpectation(optionalType ?? type, text) is { } expected)
            return [$"{path} is '{text}', and must be {expected}."];
        return [];
    }

    private static string? UnmetExpectation(Type type, string text)
    {
        if (type.IsEnum)
        {
            var names = Enum.GetNames(type);
            var isKnown = names.Contains(text, StringComparer.OrdinalIgnoreCase);
            return isKnown ? null : $"one of {string.Join(", ", names)}";
        }

        if (type == typeof(int) && !int.TryParse(text, out _))
            return "a whole number";
        if (type == typeof(bool) && !bool.TryParse(text, out _))
            return "true or false";
        if (type == typeof(double) && !IsFiniteNumber(text))
            return "a number";
        if (type == typeof(DateOnly) && SettingsRules.ParseDate(text) is null)
            return "a date from 1901 to 2198, written like 2025-12-31";
        return null;
    }

    private static bool IsFiniteNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number);
}
