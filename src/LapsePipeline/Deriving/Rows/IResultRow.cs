using LapsePipeline.Fitting;

namespace LapsePipeline.Deriving.Rows;

/// <summary>
/// One row of a run's results: a plain record that knows no database. docs/results.md says what
/// each member means.
/// </summary>
internal interface IResultRow;

/// <summary>A row that sums up one fit, or is read off its curves.</summary>
internal interface IRowOfFit : IResultRow
{
    ModelKey Key { get; }
}
