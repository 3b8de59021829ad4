using LapsePipeline.Settings;

namespace LapsePipeline.Drivers;

/// <summary>What 'lapse drivers' found.</summary>
internal sealed record DriverReport
{
    /// <summary>Null for durations without dates.</summary>
    public required DateOnly? CutOff { get; init; }

    public required long PoliciesInBook { get; init; }

    /// <summary>Those of the book, or of its sample, that were observed for a month.</summary>
    public required int Policies { get; init; }

    public required int Lapses { get; init; }

    public required bool IsSample { get; init; }

    /// <summary>The drivers in the order chosen, and then the rest by their gain.</summary>
    public required IReadOnlyList<RankedColumn> Ranking { get; init; }

    /// <summary>The columns that give the outcome away.</summary>
    public required IReadOnlyList<ColumnNote> Leaks { get; init; }

    public required IReadOnlyList<ColumnNote> Skipped { get; init; }

    /// <summary>The extract that was examined, or else the one that was loaded last.</summary>
    public required string File { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }

    /// <summary>The drivers as factors, in order.</summary>
    public required IReadOnlyList<FactorSettings> Factors { get; init; }
}

/// <param name="Reason">Follows the name in a sentence, such as "holds dates".</param>
internal sealed record ColumnNote(string Column, string Reason);

internal sealed record RankedColumn(string Column, Finding Finding)
{
    /// <summary>Beyond duration and the drivers above it. Null for a copy.</summary>
    public Gain? Gain { get; init; }

    public string? CopyOf { get; init; }

    /// <summary>Only for a driver.</summary>
    public IReadOnlyList<LevelEffect> Levels { get; init; } = [];
}

internal enum Finding
{
    Driver,

    /// <summary>Beyond chance, and too small to be worth a factor.</summary>
    Slight,
    Chance,
    Copy,
}

/// <param name="RelativeRate">
/// The lapse rate over that of the commonest level, at the same duration and other drivers.
/// </param>
internal sealed record LevelEffect(string Level, int Policies, int Lapses, double RelativeRate);
