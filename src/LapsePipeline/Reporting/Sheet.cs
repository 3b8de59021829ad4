namespace LapsePipeline.Reporting;

/// <summary>A table to write. Its values are null, numbers, dates or text.</summary>
internal sealed record Sheet(string Name, string[] Headings, IEnumerable<object?[]> Rows);
