namespace LapsePipeline.Reporting.Views;

/// <summary>One section of the report. Its parts appear in this order.</summary>
internal sealed record Panel
{
    public required string Title { get; init; }

    public string? Explanation { get; init; }

    public IReadOnlyList<ChartRow> ChartRows { get; init; } = [];

    /// <summary>A table that is always in view.</summary>
    public Table? OpenTable { get; init; }

    /// <summary>The figures behind the charts, a click away.</summary>
    public Table? FoldedTable { get; init; }

    public string FoldedTitle { get; init; } = "Table";
}
