using LapsePipeline.Survival;

namespace LapsePipeline.Settings;

internal sealed record ModelSettings
{
    /// <summary>The name of the model without terms.</summary>
    public const string Overall = "overall";

    public string? Name { get; set; }

    public string[]? Terms { get; set; }

    public string? ShapeBy { get; set; }

    /// <summary>The terms "age" and "score" give "age+score".</summary>
    public string NameOrDefault()
    {
        if (Name is not null)
            return Name;
        return Terms is { Length: > 0 } ? string.Join('+', Terms) : Overall;
    }

    public bool HasTrend() =>
        (Terms ?? []).SelectMany(term => Term.Parse(term).Parts).Any(part => part.IsTrend);
}
