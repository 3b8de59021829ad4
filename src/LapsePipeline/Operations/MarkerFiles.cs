namespace LapsePipeline.Operations;

/// <summary>
/// The small files that may lie beside an extract in the inbox. book.csv.done says that book.csv is
/// whole, and book.csv.accept lists the guards that it may pass.
/// </summary>
/// <param name="requiredMarker">Worker.InboxMarker.</param>
internal sealed class MarkerFiles(string? requiredMarker)
{
    public const string AcceptEnding = ".accept";

    private readonly string _marker = requiredMarker ?? ".done";

    public static string[] AcceptedFor(string extract)
    {
        var path = extract + AcceptEnding;
        if (!File.Exists(path))
            return [];

        var codes = File.ReadAllText(path)
            .Split([' ', ',', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return Guards.Problem(codes, path) is { } problem
            ? throw LapseException.Refused(problem)
            : codes;
    }

    public bool IsOne(string path) =>
        path.EndsWith(_marker, StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(AcceptEnding, StringComparison.Ordinal);

    public bool AreAwaitedBy(string extract) =>
        requiredMarker is not null && !MarkersOf(extract).Any(File.Exists);

    /// <summary>They serve once, and must not vouch for next month's file of the same name.</summary>
    public void DeleteThoseOf(string extract)
    {
        foreach (var path in MarkersOf(extract).Append(extract + AcceptEnding))
            File.Delete(path);
    }

    private string[] MarkersOf(string extract) =>
        [extract + _marker, Path.ChangeExtension(extract, _marker)];
}
