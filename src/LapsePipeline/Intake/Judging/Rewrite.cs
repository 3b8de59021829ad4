namespace LapsePipeline.Intake.Judging;

/// <summary>One way in which a file rewrites the book, and how far it goes.</summary>
/// <param name="Kind">Its name in the log of loads, by which later loads find it.</param>
/// <param name="Among">The rows of the whole book that could be rewritten in this way.</param>
/// <param name="Limit">The share of those that any file may rewrite.</param>
internal sealed record Rewrite(string Kind, double Rows, long Among, double Limit)
{
    public required Guard Guard { get; init; }

    /// <summary>Reads on from the file's name. It is given words such as "12 of the 80".</summary>
    public required Func<string, string> Evidence { get; init; }

    public required string Fix { get; init; }

    public double Share => Among == 0 ? 0 : Rows / Among;

    public Objection Objection() => new(Guard, Evidence($"{Rows:N0} of the {Among:N0}"), Fix);
}
