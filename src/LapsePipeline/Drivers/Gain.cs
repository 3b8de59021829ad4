namespace LapsePipeline.Drivers;

/// <summary>A rise in the log-likelihood of policies that were held out of the fit.</summary>
internal readonly record struct Gain(double Value, double StandardError)
{
    private const double FalseAlarms = 0.05;
    private const double StandardErrors = 2;

    // A column that parts the book in halves whose rates differ by 9% gains about this.
    private const double LeastForEachLapse = 0.001;

    /// <summary>From the sum of the policies' own gains, and of their squares.</summary>
    public static Gain Of(double sum, double squares, int policies) =>
        new(sum, Math.Sqrt(Math.Max(0, squares - sum * sum / policies)));

    /// <summary>
    /// Noise gives a held-out likelihood ratio above k less than once in k times, by Markov's
    /// inequality, and Bonferroni's allows for the best of several.
    /// </summary>
    public Finding Judge(int candidates, int lapses)
    {
        var chance = Math.Max(Math.Log(candidates / FalseAlarms), StandardErrors * StandardError);
        if (!(Value > chance))
            return Finding.Chance;
        return Value < LeastForEachLapse * lapses ? Finding.Slight : Finding.Driver;
    }
}
