using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Deriving.Basis;

/// <summary>One column of a basis: a rate for each policy year, of which the last goes on.</summary>
internal sealed class YearlyRates(double[] rates)
{
    /// <summary>Null without rows.</summary>
    public static YearlyRates? Of(IEnumerable<AssumptionRow> rows)
    {
        double[] rates = [.. rows.OrderBy(row => row.PolicyYear).Select(row => row.FinalRate)];
        return rates.Length > 0 ? new YearlyRates(rates) : null;
    }

    /// <param name="year">The first is 0.</param>
    public double In(int year) => rates[Math.Min(year, rates.Length - 1)];

    public YearlyRates Select(Func<double, double> change) => new([.. rates.Select(change)]);
}
