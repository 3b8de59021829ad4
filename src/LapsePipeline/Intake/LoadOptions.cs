using LapsePipeline.Settings;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Files;

namespace LapsePipeline.Intake;

/// <param name="Replace">The file is the whole book: policies that it omits are removed.</param>
/// <param name="IsDryRun">Check and count, and change nothing.</param>
internal sealed record LoadOptions(bool Replace = false, bool IsDryRun = false)
{
    /// <summary>The day that a list of policies in force describes.</summary>
    public DateOnly? AsAt { get; init; }

    /// <summary>In place of Input.OmittedMeans, for this load.</summary>
    public OmittedMeaning? Omitted { get; init; }

    /// <summary>That of the run which is to follow, in place of Study.CutOff.</summary>
    public DateOnly? CutOff { get; init; }

    /// <summary>The codes of the guards that this file may pass.</summary>
    public string[] Accept { get; init; } = [];

    /// <summary>Goes before each id, to keep one system's policies apart from another's.</summary>
    public string IdPrefix { get; init; } = "";

    /// <summary>For the inbox, where nobody has looked at the file.</summary>
    public bool IsUnattended { get; init; }

    /// <summary>
    /// For a store that is thrown away, which keeps every column: a value that is too long is cut
    /// short, and does not cost the row.
    /// </summary>
    public bool IsTemporary { get; init; }

    /// <summary>Told the share of the file read so far.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Whether the load goes into the data directory's log.</summary>
    public bool IsRecorded => !IsDryRun && !IsTemporary;

    // Tests shrink these two, so that a few policies span many chunks and blocks.
    public int ChunkBytes { get; init; } = 32 << 20;

    public int BlockBytes { get; init; } = BlockTable.BlockBytes;

    /// <summary>From so many, a first load uses <see cref="DirectWriting"/>.</summary>
    public int RowsToWriteDirectly { get; init; } = 1_000_000;
}
