using LapsePipeline.Deriving.Rows;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Change;

/// <summary>
/// Splits the change in a book's lapse rate exactly (Kitagawa, 1955). A cell is a policy month of a
/// risk group, and its share of the exposure is the month's share times the group's within it. Each
/// part moves one of those two shares, or the cell's rate, with the rest at the mean of both years.
/// </summary>
internal sealed class RateSplit
{
    private const double NormalQuantile = 1.959963984540054;

    private readonly IReadOnlyList<YearOnYearExperience> _groups;
    private readonly Dictionary<int, PolicyMonth> _months;
    private readonly Dictionary<(int Group, int Month), MonthOfGroup> _cells = [];

    public RateSplit(IReadOnlyList<YearOnYearExperience> groups)
    {
        _groups = groups;
        var counts = groups
            .SelectMany(
                (group, place) =>
                    group
                        .Months()
                        .Select(month => (Group: place, month.Month, month.Years, month.Lapses))
            )
            .ToList();
        Years = Sum(counts.Select(cell => cell.Years));
        Lapses = Sum(counts.Select(cell => cell.Lapses));

        _months = [];
        foreach (var month in counts.GroupBy(cell => cell.Month))
        {
            var years = Sum(month.Select(cell => cell.Years));
            var cells = month
                .Select(cell => new MonthOfGroup(
                    cell.Group,
                    cell.Month,
                    cell.Years,
                    cell.Lapses,
                    cell.Years.Over(years)
                ))
                .ToList();
            _months[month.Key] = new PolicyMonth(
                years / Years,
                cells.Sum(cell => cell.ShareOfMonth.Mean * cell.Rate.Mean)
            );
            cells.ForEach(cell => _cells[(cell.Group, cell.Month)] = cell);
        }
    }

    public Pair Years { get; }

    public Pair Lapses { get; }

    private double MeanRate => (Lapses / Years).Mean;

    /// <summary>One of duration, mix and rate, for everyone.</summary>
    public Estimate Part(RatePart part)
    {
        var (value, ofLapses) = Sum(_cells.Values, part);
        return WithLimits(value, ofLapses + (part == RatePart.Rate ? 0 : VarianceOfShares(part)));
    }

    /// <summary>How much of the part for rate lies in each group, by its place.</summary>
    public Dictionary<int, Estimate> RateByGroup()
    {
        Estimate Of(IEnumerable<MonthOfGroup> cells)
        {
            var (value, variance) = Sum(cells, RatePart.Rate);
            return WithLimits(value, variance);
        }

        return _cells.Values.GroupBy(cell => cell.Group).ToDictionary(group => group.Key, Of);
    }

    /// <summary>
    /// A group adds to the part for mix if it grew and lapses more than others, or shrank and
    /// lapses less.
    /// </summary>
    public IEnumerable<KeyValuePair<int, double>> MixByGroup() =>
        _cells.Values.AggregateBy(
            cell => cell.Group,
            0.0,
            (sum, cell) => sum + Moved(cell, RatePart.Mix) * Excess(cell, RatePart.Mix)
        );

    /// <summary>The same for the part for duration, by policy year from 1.</summary>
    public IEnumerable<KeyValuePair<int, double>> DurationByPolicyYear() =>
        _cells.Values.AggregateBy(
            cell => cell.Month / 12 + 1,
            0.0,
            (sum, cell) => sum + Moved(cell, RatePart.Duration) * Excess(cell, RatePart.Duration)
        );

    private static Pair Sum(IEnumerable<Pair> pairs) =>
        pairs.Aggregate(default(Pair), (sum, pair) => sum + pair);

    private static Estimate WithLimits(double value, double variance)
    {
        var margin = NormalQuantile * Math.Sqrt(variance);
        return new Estimate(value, value - margin, value + margin);
    }

    // Each part is a weighted sum of the cells' rates, so chance in their lapses gives it a variance.
    private (double Value, double Variance) Sum(IEnumerable<MonthOfGroup> cells, RatePart part)
    {
        var (value, variance) = (0.0, 0.0);
        foreach (var cell in cells)
        {
            var moved = Moved(cell, part);
            var weights =
                part == RatePart.Rate ? new Pair(-moved, moved) : new Pair(moved / 2, moved / 2);
            value += weights.Previous * cell.Rate.Previous + weights.Current * cell.Rate.Current;
            variance += cell.VarianceOf(weights);
        }

        // A policy lapses once at most.
        return (value, variance * Math.Max(0, 1 - MeanRate));
    }

    // The share of all exposure that moved to a cell or, for rate, the share that it has.
    private double Moved(MonthOfGroup cell, RatePart part)
    {
        var ofMonth = _months[cell.Month].Share;
        return part switch
        {
            RatePart.Duration => ofMonth.Change * cell.ShareOfMonth.Mean,
            RatePart.Mix => ofMonth.Mean * cell.ShareOfMonth.Change,
            _ => (ofMonth * cell.ShareOfMonth).Mean,
        };
    }

    // How much more a cell's month lapses than the book or, for mix, the cell than its month.
    private double Excess(MonthOfGroup cell, RatePart part) =>
        part == RatePart.Duration
            ? _months[cell.Month].Rate - MeanRate
            : cell.Rate.Mean - _months[cell.Month].Rate;

    // Who joins and who has left is chance too. A policy that is in both years moves the shares only
    // by the difference between its two stays.
    private double VarianceOfShares(RatePart part)
    {
        var variance = 0.0;
        foreach (var (group, years) in _groups.Index())
        {
            double ExcessOver(Stay stay) =>
                stay.ByMonth()
                    .Sum(spent =>
                        _cells.TryGetValue((group, spent.Month), out var cell)
                            ? spent.Years * Excess(cell, part)
                            : 0
                    );

            foreach (var (previous, current) in years.Stays)
            {
                var pull = new Pair(ExcessOver(previous), ExcessOver(current)) / Years;
                var inBoth = Math.Min(previous.Policies, current.Policies);
                variance += inBoth * Math.Pow(pull.Change, 2);
                variance += (previous.Policies - inBoth) * Math.Pow(pull.Previous, 2);
                variance += (current.Policies - inBoth) * Math.Pow(pull.Current, 2);
            }
        }
        return variance;
    }

    /// <param name="Share">Of all exposure.</param>
    /// <param name="Rate">With its groups and their rates at the mean of both years.</param>
    private sealed record PolicyMonth(Pair Share, double Rate);

    private sealed record MonthOfGroup(
        int Group,
        int Month,
        Pair Years,
        Pair Lapses,
        Pair ShareOfMonth
    )
    {
        public Pair Rate { get; } = Lapses.Over(Years);

        /// <summary>
        /// Of a weighted sum of its two rates, which are one and the same if a year lacks it.
        /// </summary>
        public double VarianceOf(Pair weights)
        {
            var variances = Rate.Over(Years);
            return Years is { Previous: > 0, Current: > 0 }
                ? 2 * (weights * weights * variances).Mean
                : Math.Pow(weights.Previous + weights.Current, 2) * variances.Mean;
        }
    }
}
