using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;

namespace LapsePipeline.Querying;

/// <summary>
/// The exposure of one line of an answer, by the periods to whose end a lapse is exposed.
/// </summary>
internal sealed class AnswerGroup(Slicing slicing)
{
    // For rounding.
    private const double Leeway = 1e-6;

    private readonly Dictionary<int, double> _yearsByPeriod = [];

    public SortedDictionary<int, SliceTotals> ByPolicyMonth { get; } = [];

    public SliceTotals Total => ByPolicyMonth.Values.Aggregate((sum, totals) => sum + totals);

    /// <summary>Null unless the reference table has rates for all of it.</summary>
    public Weight? OnReference { get; private set; } = default(Weight);

    /// <summary>
    /// The fewest that could have had its exposure, since none has more than a whole period in one.
    /// </summary>
    public double FewestPolicies =>
        Math.Ceiling(_yearsByPeriod.Values.Max() * slicing.PeriodsInYear - Leeway);

    public void Add(Slice slice, SliceTotals totals, double? referenceRate)
    {
        var period = slicing.GoesByCalendar ? slice.CalendarMonth : slice.PolicyMonth;
        _yearsByPeriod[period] = _yearsByPeriod.GetValueOrDefault(period) + totals.Years.Count;
        ByPolicyMonth[slice.PolicyMonth] =
            ByPolicyMonth.GetValueOrDefault(slice.PolicyMonth) + totals;
        OnReference += totals.Years * referenceRate;
    }
}
