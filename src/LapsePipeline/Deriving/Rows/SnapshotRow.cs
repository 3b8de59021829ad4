using LapsePipeline.Fitting;

namespace LapsePipeline.Deriving.Rows;

/// <summary>A fitted model, from which any of its figures can be read again.</summary>
internal sealed record SnapshotRow : IResultRow
{
    /// <summary>The model's name for the one curve of a whole segment.</summary>
    public const string OverallCurve = "";

    public required ModelKey Key { get; init; }

    /// <summary>A <see cref="FitScope"/>.</summary>
    public required string ScopeJson { get; init; }

    /// <summary>The engine's snapshot, which begins with its version.</summary>
    public required byte[] Curves { get; init; }
}
