namespace LapsePipeline.Foundations;

/// <summary>A fault that the user can mend. It is shown without a stack trace.</summary>
/// <param name="message">
/// The problem, then the fix. It may be logged, so it quotes nothing from a policy.
/// </param>
/// <param name="detail">Further lines that may quote the input, and are never logged.</param>
internal sealed class LapseException(ExitCode code, string message, string? detail = null)
    : Exception(message)
{
    public ExitCode Code { get; } = code;

    public string? Detail { get; } = detail;

    /// <summary>The codes of the guards that refused a file, if any did.</summary>
    public IReadOnlyList<string> RefusedAs { get; init; } = [];

    public string FullText => Detail is null ? Message : $"{Message}\n{Detail}";

    public static LapseException Usage(string message) => new(ExitCode.Usage, message);

    public static LapseException Refused(string message, string? detail = null) =>
        new(ExitCode.InputRefused, message, detail);

    public static LapseException Failed(string message, string? detail = null) =>
        new(ExitCode.Failed, message, detail);
}
