namespace LapsePipeline.Foundations;

/// <summary>
/// A sign that a well-formed file is the wrong one. --accept and Input.Accept know each by its
/// snake_case name.
/// </summary>
internal enum Guard
{
    OlderExtract,
    IdsChanged,
    StatusLost,
    FileCutShort,
    BookShrinks,
    FactorRecoded,
    AmountsRescaled,
    DatesShifted,
    PastRewritten,
    IdsReused,

    // A first load has no book to be judged by, and is judged by what its reading implies.
    DatesLongAgo,
    EndsLookAlike,
    ExitsContinue,
    ExitsOnOneDay,
    RowsNotPolicies,
    KindsOfExit,
    NobodyInForce,
    NobodyObserved,

    // A warehouse may hide rows from this user.
    RowSecurity,
}

internal static class Guards
{
    public static string[] Codes { get; } =
    [.. Enum.GetValues<Guard>().Select(guard => Json.Name(guard))];

    /// <summary>Null if every code is known.</summary>
    /// <param name="source">The option or setting that gave them.</param>
    public static string? Problem(IEnumerable<string> codes, string source) =>
        codes.FirstOrDefault(code => !Codes.Contains(code)) is { } unknown
            ? $"{source} has '{unknown}', and must be among {string.Join(", ", Codes)}."
            : null;
}
