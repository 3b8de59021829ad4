using System.Globalization;
using Microsoft.Extensions.Configuration;

namespace LapsePipeline.Settings;

/// <summary>Finds unknown keys and values of the wrong type, which the binder would pass over or report without their key.</summary>
internal static class SettingsShape
{
    public static IEnumerable<string> Problems(IConfiguration configuration) => Members(configuration, typeof(LapseSettings), "");

    private static IEnumerable<string> Members(IConfiguration section, Type type, string path)
    {
        var properties = type.GetProperties();
        foreach (var child in section.GetChildren().Where(child => child.Path != "$schema"))
        {
            var property = Array.Find(properties, known => known.Name.Equals(child.Key, StringComparison.OrdinalIgnoreCase));
            var problems = property is null
                ? [$"{path}{child.Key} is not a setting. The keys here are {string.Join(", ", properties.Select(known => known.Name))}."]
                : Value(child, property.PropertyType, path + property.Name);
            foreach (var problem in problems) yield return problem;
        }
    }

    private static IEnumerable<string> Value(IConfigurationSection section, Type declared, string path)
    {
        var children = section.GetChildren().ToList();
        if (declared.GetElementType() is { } element)
        {
            if (!string.IsNullOrEmpty(section.Value) || !children.TrueForAll(child => int.TryParse(child.Key, out _))) return [$"{path} must be a list in square brackets."];
            return children.SelectMany(child => child.Exists() ? Value(child, element, $"{path}[{child.Key}]") : [$"{path}[{child.Key}] is empty."]);
        }

        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (type.IsClass && type != typeof(string))
            return section.Value is null ? Members(section, type, path + ".") : [$"{path} must be a group of keys in braces, such as {{ \"{type.GetProperties()[0].Name}\": ... }}."];
        if (children.Count > 0) return [$"{path} takes a single value."];
        if (section.Value is not { } text || (text.Length == 0 && type != declared)) return [];
        return Expected(type, text) is { } expected ? [$"{path} is '{text}', and must be {expected}."] : [];
    }

    private static string? Expected(Type type, string text)
    {
        if (type.IsEnum) return Enum.GetNames(type).Contains(text, StringComparer.OrdinalIgnoreCase) ? null : $"one of {string.Join(", ", Enum.GetNames(type))}";
        if (type == typeof(int)) return int.TryParse(text, out _) ? null : "a whole number";
        if (type == typeof(bool)) return bool.TryParse(text, out _) ? null : "true or false";
        if (type == typeof(double)) return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? null : "a number";
        return type == typeof(DateOnly) && SettingsRules.ParseDate(text) is null ? "a date from 1901 to 2198, written like 2025-12-31" : null;
    }
}
