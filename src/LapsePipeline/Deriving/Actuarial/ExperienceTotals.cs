using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>A policy year from 1, or a calendar year.</summary>
internal readonly record struct ExperienceYear(YearBasis Basis, int Year);

/// <summary>
/// A year's exposure and lapses, and the lapses that the model and the table expect.
/// </summary>
internal record struct ExperienceTotals(Exposed Exposed, Weight Model, Weight Reference)
{
    public static ExperienceTotals operator +(ExperienceTotals a, ExperienceTotals b) =>
        new(a.Exposed + b.Exposed, a.Model + b.Model, a.Reference + b.Reference);
}
