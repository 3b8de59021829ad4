using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Rows;

/// <summary>One fit: whether it succeeded, and how good it is.</summary>
internal sealed record ModelRow : IRowOfFit
{
    public required ModelKey Key { get; init; }
    public required FitStatus Status { get; init; }
    public required string? Reason { get; init; }
    public required long Policies { get; init; }
    public required long Lapses { get; init; }
    public required int? Parameters { get; init; }
    public required int? Iterations { get; init; }
    public required double? LogLikelihood { get; init; }
    public required double? Aic { get; init; }
    public required double? Bic { get; init; }
    public required double? Wald { get; init; }
    public required int? WaldDf { get; init; }
    public required double? Discrepancy { get; init; }
    public required double? Deviance { get; init; }
    public required int? DevianceDf { get; init; }
    public required bool IsBest { get; init; }
    public required bool IsChosen { get; init; }
    public required double? EffectiveParameters { get; init; }
    public required double? SelectionAic { get; init; }
}
