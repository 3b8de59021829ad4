namespace LapsePipeline.Survival;

/// <summary>
/// Expected lapses added up over cohorts, with their gradient in the curve's coordinates. A wide
/// study holds a million of these at once, so they are values in an array.
/// </summary>
internal struct LapseSums(int coordinates)
{
    public double Lapses { get; private set; }

    public double Amount { get; private set; }

    /// <summary>The binomial variance, if the curve were known exactly.</summary>
    public double ChanceVariance { get; private set; }

    public double[] Gradient { get; } = coordinates == 0 ? [] : new double[coordinates];

    public void Add(PoliciesInForce cohort, double chance)
    {
        Lapses += cohort.Policies * chance;
        Amount += cohort.Amount * chance;
        ChanceVariance += cohort.Policies * Math.Max(0, chance * (1 - chance));
    }

    public void Add(PoliciesInForce cohort, Dual chance)
    {
        Add(cohort, chance.Value);
        Vectors.AddScaled(Gradient, cohort.Policies, chance.Gradient);
    }
}
