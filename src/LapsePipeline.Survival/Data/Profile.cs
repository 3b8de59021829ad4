namespace LapsePipeline.Survival;

/// <summary>All that a model knows of a risk group.</summary>
/// <param name="Levels">For each factor, the place of the group's level.</param>
/// <param name="Values">One for each covariate.</param>
internal sealed record Profile(int[] Levels, double[] Values)
{
    public static Comparer<Profile> Order { get; } = Comparer<Profile>.Create(Compare);

    public static Profile Of(
        IReadOnlyList<Factor> factors,
        string[] levels,
        IReadOnlyList<string> covariates,
        IReadOnlyList<double> values
    )
    {
        ArgumentNullException.ThrowIfNull(values);
        if (values.Count != covariates.Count || !values.All(double.IsFinite))
        {
            throw new ArgumentException(
                $"Give one finite value for each covariate ({string.Join(", ", covariates)}). "
                    + "Life tables have none: use a factor with values, and a trend.",
                nameof(values)
            );
        }

        return new Profile(Factor.IndicesOf(factors, levels), [.. values]);
    }

    private static int Compare(Profile left, Profile right)
    {
        var byLevels = left.Levels.AsSpan().SequenceCompareTo(right.Levels);
        return byLevels != 0 ? byLevels : left.Values.AsSpan().SequenceCompareTo(right.Values);
    }
}
