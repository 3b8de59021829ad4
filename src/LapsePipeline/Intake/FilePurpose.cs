namespace LapsePipeline.Intake;

/// <summary>What a file is read for, which decides the columns that it must have.</summary>
internal enum FilePurpose
{
    /// <summary>It describes whole policies.</summary>
    Load,

    /// <summary>It changes policies that the book has, and needs only their ids.</summary>
    Changes,

    /// <summary>It is to be scored, and needs only the study's columns and an inception.</summary>
    Scoring,
}
