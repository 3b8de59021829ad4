using LapsePipeline.Store;

namespace LapsePipeline.Intake;

/// <summary>What merging a file did to the book, in a transaction that is still open.</summary>
/// <param name="Repeats">Rows that repeated, or were overruled by, another row of the file.</param>
/// <param name="Evidence">Null for a first load.</param>
internal sealed record MergeOutcome(MergeCounts Counts, long Repeats, ChangeEvidence? Evidence)
{
    public bool ChangedPolicies =>
        Counts.New + Counts.Changed + Counts.Removed + Counts.LeftByOmission > 0;
}
