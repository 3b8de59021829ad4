namespace LapsePipeline.Intake.Judging;

/// <summary>
/// Something that a reading of a file implies, and that a real book would not show.
/// </summary>
/// <param name="Evidence">Reads on from the file's name.</param>
internal sealed record Doubt(Guard Guard, string Evidence, string Fix)
{
    /// <summary>Then the reading cannot be right. Otherwise it is only unlikely.</summary>
    public bool IsCertain { get; init; }

    /// <summary>The cut-off under which the reading would be sound, if there is one.</summary>
    public int? CutOff { get; init; }

    /// <summary>The column that would be a better policy id, if there is one.</summary>
    public string? BetterId { get; init; }

    public string Code => Json.Name(Guard);

    public Objection Objection() => new(Guard, Evidence, Fix);

    public Warning Warning(string path) => new(Code, $"{path} {Evidence} {Fix}");
}
