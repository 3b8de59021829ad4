using System.Text.RegularExpressions;

namespace LapsePipeline.Foundations;

/// <summary>What comes from the environment alone, and is never logged or stored.</summary>
internal static class Secrets
{
    /// <summary>An environment file with "NAME=" means none.</summary>
    public static string? Of(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;
}

/// <summary>A login to a database server.</summary>
internal sealed class Login(string userVariable, string passwordVariable)
{
    private const int LongestCause = 400;

    public static Login ToSource { get; } = new("LAPSE_SOURCE_USER", "LAPSE_SOURCE_PASSWORD");

    public static Login ToMirror { get; } = new("LAPSE_PUBLISH_USER", "LAPSE_PUBLISH_PASSWORD");

    public string? User => Secrets.Of(userVariable);

    public string? Password => Secrets.Of(passwordVariable);

    public string Variables => $"{userVariable} and {passwordVariable}";

    /// <summary>
    /// A server's error as a clause that is fit to store and log. It may echo the login.
    /// </summary>
    public string Quoted(string cause)
    {
        foreach (var secret in new[] { Password, User }.OfType<string>())
            cause = Regex.Replace(cause, $@"(?<!\w){Regex.Escape(secret)}(?!\w)", "***");

        var shortened = cause[..Math.Min(cause.Length, LongestCause)];
        return shortened.ReplaceLineEndings(" ").Trim().TrimEnd('.');
    }
}
