using LapsePipeline.Reporting.Views;

namespace LapsePipeline.Exploring;

/// <summary>A screen with the links to the others.</summary>
internal sealed record Page(Screen Screen, IReadOnlyList<Link> Links);

internal sealed record Link(string Name, string Address, bool IsCurrent);

/// <summary>What one screen of the explorer shows, in order.</summary>
internal sealed record Screen(string Title)
{
    public IReadOnlyList<Field> Fields { get; init; } = [];

    /// <summary>What went wrong, or what to do for want of data.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    public SegmentDetails? FirstScreen { get; init; }

    public IReadOnlyList<Panel> Panels { get; init; } = [];

    /// <summary>Its address asks for something that cannot be shown.</summary>
    public bool IsRefused { get; init; }

    /// <summary>With its fields, so that the request can be mended.</summary>
    public Screen Filled(Func<Screen, Screen> fill)
    {
        try
        {
            return fill(this);
        }
        catch (LapseException refusal) when (refusal.Code == ExitCode.Usage)
        {
            return this with { Notices = [refusal.Message], IsRefused = true };
        }
    }
}

/// <summary>
/// One control of a screen's form: a list if it has choices, and else a box for text.
/// </summary>
/// <param name="Name">In the address.</param>
internal sealed record Field(string Label, string Name, string Value)
{
    public IReadOnlyList<Choice>? Choices { get; init; }

    public string Example { get; init; } = "";

    public static Field Among(
        IEnumerable<Choice> choices,
        string label,
        string name,
        string? value
    ) => new(label, name, value ?? "") { Choices = [.. choices] };
}

internal sealed record Choice(string Value, string Text)
{
    public static Choice Of(string value) => new(value, value);
}
