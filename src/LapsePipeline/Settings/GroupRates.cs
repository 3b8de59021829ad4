using LapsePipeline.Survival;

namespace LapsePipeline.Settings;

/// <summary>The part of a reference table that is for the policies with certain levels.</summary>
/// <param name="Levels">By the name of the factor or segment column. None means everyone.</param>
internal sealed record GroupRates(
    IReadOnlyDictionary<string, string> Levels,
    IReadOnlyList<ReferenceRate> Rates
);
