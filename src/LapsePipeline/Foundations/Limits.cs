namespace LapsePipeline.Foundations;

/// <summary>
/// The bounds that keep time and memory in check. docs/intake.md states them for users.
/// </summary>
internal static class Limits
{
    public const int LineCharacters = 1_000_000;
    public const int Columns = 2_000;
    public const int StoredValueBytes = 200;
    public const int StoredColumns = 60;
    public const int RowsAboveHeader = 100;
    public const int ListedRejects = 200_000;
    public const int PoliciesInRow = 1_000_000_000;

    /// <summary>
    /// A packed file may unpack to this allowance plus <see cref="PackingRatio"/> times its size.
    /// </summary>
    public const long UnpackedAllowance = 64L << 20;

    public const int PackingRatio = 200;

    /// <summary>
    /// What a format makes us hold in memory at once: a workbook's shared text, or a Parquet column
    /// of one row group.
    /// </summary>
    public const long HeldBytes = 1L << 30;

    public const int RowGroupRows = 20_000_000;

    public const int Factors = 12;
    public const int LevelsPerFactor = 200;
    public const int Segments = 5_000;

    /// <summary>Combinations of segment and levels that have policies.</summary>
    public const int RiskCells = 100_000;

    /// <summary>Of one run, unless Study.RowLimit says otherwise.</summary>
    public const long ResultRows = 50_000_000;

    public const int Months = 3_600;

    /// <summary>
    /// A median of more months than this is beyond any lifetime, and is put in words.
    /// </summary>
    public const int LongestLifetime = 1_200;
}
