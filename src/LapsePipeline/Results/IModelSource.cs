using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Results;

/// <summary>A model's curves, with what must be known to read them.</summary>
internal sealed record RestoredFit(ModelSnapshot Curves, FitScope Scope);

/// <summary>Where a run's models come from: its snapshots or, if it has none, its counts.</summary>
internal interface IModelSource
{
    /// <summary>Null if the run did not keep the model.</summary>
    /// <param name="key">Of one that was fitted.</param>
    RestoredFit? Find(ModelKey key);

    /// <summary>One curve for a whole segment. Null if it could not be fitted.</summary>
    RestoredFit? Overall(string segment, string distribution);
}
