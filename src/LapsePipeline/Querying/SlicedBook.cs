using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Settings;

namespace LapsePipeline.Querying;

/// <summary>One combination of levels, with its exposure by slices of time.</summary>
/// <param name="Levels">Of each column that was counted: the place of a label in its levels.</param>
/// <param name="ReferenceRate">
/// Of a slice, for each year of exposure. Null without a reference table.
/// </param>
internal sealed record SlicedCell(
    int[] Levels,
    SliceTable Slices,
    Func<Slice, double>? ReferenceRate
);

/// <summary>The whole book, counted by the columns that a query needs.</summary>
/// <param name="Labels">For each column, its levels in order.</param>
internal sealed record SlicedBook(
    string[][] Labels,
    IReadOnlyList<SlicedCell> Cells,
    Slicing Slicing,
    DateOnly CutOff,
    IReadOnlyList<Warning> Warnings
);

/// <summary>
/// Where a query is counted: in the policies, or failing them in the fact table of a run.
/// </summary>
internal interface IQuerySource : IDisposable
{
    /// <summary>The study, with its factors filled in.</summary>
    StudySettings Study { get; }

    /// <summary>The stored columns, beside the factors.</summary>
    IReadOnlyList<string> Columns { get; }

    IReadOnlyList<TimeColumn> Times { get; }

    bool HasAmounts { get; }

    /// <summary>
    /// Equal for equal data and settings. Null if that cannot be known without counting.
    /// </summary>
    string? Version { get; }

    SlicedBook Count(
        IReadOnlyList<FactorSettings> columns,
        Slicing slicing,
        CancellationToken cancellation
    );
}
