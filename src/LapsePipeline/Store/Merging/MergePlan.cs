using LapsePipeline.Store.Blocks;

namespace LapsePipeline.Store.Merging;

/// <summary>What a <see cref="BookMerge"/> is to do.</summary>
/// <param name="Version">The version being written.</param>
/// <param name="Replace">
/// Whether policies that are not among the incoming records leave the book.
/// </param>
/// <param name="AsAt">The day up to which the latest date is sought.</param>
/// <param name="IsDryRun">Whether to count everything and write nothing.</param>
internal sealed record MergePlan(
    uint Version,
    bool Replace,
    AbsentColumns AbsentColumns,
    int AsAt,
    bool IsDryRun = false,
    int BlockBytes = BlockTable.BlockBytes
)
{
    /// <summary>Null keeps the incoming records' histories as they are.</summary>
    public LoadDate? Date { get; init; }

    /// <summary>How and when policies in force leave if the records omit them.</summary>
    public (PolicyStatus Status, int Day)? Omitted { get; init; }

    /// <summary>Told of each record of a change file that cannot be applied.</summary>
    public Action<uint, string, ChangeProblem>? OnProblem { get; init; }

    /// <summary>Filled as the merge goes. Null where there is nothing to judge.</summary>
    public ChangeEvidence? Evidence { get; init; }
}

/// <summary>What can be wrong with a change, and shows only beside the book.</summary>
internal enum ChangeProblem
{
    UnknownPolicy,
    ExitBeforeInception,
}
