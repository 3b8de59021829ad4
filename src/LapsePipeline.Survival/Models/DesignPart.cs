namespace LapsePipeline.Survival;

/// <summary>One factor or covariate of a term.</summary>
internal abstract record DesignPart(string Name);

/// <summary>A factor that enters by its levels.</summary>
/// <param name="Factor">Its place among the data's factors.</param>
internal sealed record LevelsPart(string Name, int Factor) : DesignPart(Name);

/// <summary>
/// A covariate, or a factor that enters by its values. A fit sees it moved and scaled to lie about
/// zero, so that dates as numbers are fitted as well as 1, 2 and 3.
/// </summary>
internal sealed record TrendPart(string Name, Func<Profile, double> ValueOf) : DesignPart(Name)
{
    public double Centre { get; private init; }

    public double Scale { get; private init; } = 1;

    public double Code(Profile profile) => (ValueOf(profile) - Centre) / Scale;

    /// <param name="isCentred">False where a shift would make it another model.</param>
    public TrendPart Standardised(PooledGroup[] groups, bool isCentred)
    {
        double[] values = [.. groups.Select(group => ValueOf(group.Profile)).Order()];
        if (values.Length == 0)
            return this;

        var centre = isCentred ? values[values.Length / 2] : 0;
        var reach = Math.Max(Math.Abs(values[0] - centre), Math.Abs(values[^1] - centre));
        return this with { Centre = centre, Scale = reach > 0 ? reach : 1 };
    }
}
