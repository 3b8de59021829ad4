namespace LapsePipeline.Reporting.Views;

/// <summary>One headline figure, with its name above and a line of context below.</summary>
internal sealed record Tile(string Name, string Figure, string Context);
