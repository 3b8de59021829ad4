using Microsoft.Extensions.Configuration;

namespace LapsePipeline.Settings;

/// <summary>
/// What a draft leaves for the user to settle: a key whose value is "?", or the statuses listed
/// under the key "?".
/// </summary>
internal static class OpenChoices
{
    public const string Mark = "?";

    /// <summary>Such as Input.Columns.LapseDate.</summary>
    public static string[] In(IConfiguration file) =>
        [.. file.AsEnumerable().Select(KeyOf).OfType<string>().Distinct().Order()];

    /// <summary>The file as if those keys had not been given.</summary>
    public static IConfiguration Without(IConfiguration file)
    {
        var settled = file.AsEnumerable()
            .Where(entry => KeyOf(entry) is null && !IsStatusList(entry.Key));
        return new ConfigurationBuilder().AddInMemoryCollection(settled).Build();
    }

    public static LapseException Refusal(string[] keys) =>
        LapseException.Refused(
            $"The settings have open choices, marked \"{Mark}\": {string.Join(", ", keys)}. The "
                + "comment above each names the candidates. Make them there, or run "
                + "'lapse init FILE --force' on a terminal to be asked."
        );

    // In a list, "?" is an ordinary value, as in MissingValues.
    private static string? KeyOf(KeyValuePair<string, string?> entry)
    {
        if (IsStatusList(entry.Key))
            return string.IsNullOrEmpty(entry.Value) && !IsListItem(entry.Key)
                ? null
                : "Input.Statuses";

        var isInput = entry.Key.StartsWith("Input:", StringComparison.OrdinalIgnoreCase);
        if (
            entry.Value == Mark
            && entry.Key.StartsWith("Input:Accept:", StringComparison.OrdinalIgnoreCase)
        )
            return "Input.Accept";

        var isOpen = isInput && entry.Value == Mark && !IsListItem(entry.Key);
        return isOpen ? entry.Key.Replace(':', '.') : null;
    }

    private static bool IsListItem(string key) =>
        int.TryParse(ConfigurationPath.GetSectionKey(key), out _);

    private static bool IsStatusList(string key) =>
        key.StartsWith($"Input:Statuses:{Mark}", StringComparison.OrdinalIgnoreCase);
}
