using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Projection;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Predicting;

/// <summary>One policy's share of the projection on the basis.</summary>
/// <param name="ExpectedYears">In force, within the years of the projection.</param>
/// <param name="ValueOfOne">
/// The present value of an amount of 1 at each year's end that it reaches.
/// </param>
internal sealed record Outlook(double ExpectedYears, double ValueOfOne);

/// <summary>
/// Runs single policies off on a segment's stored basis, as the table projections does.
/// </summary>
internal sealed class SegmentOutlook
{
    private readonly StudyPlan _plan;
    private readonly int[] _factors;
    private readonly RunOff _runOff;
    private readonly ILookup<string, AssumptionRow> _assumptions;
    private readonly Dictionary<string, YearlyRates?> _hazards = [];

    /// <param name="chosen">The segment's chosen model, whichever one predicts.</param>
    public SegmentOutlook(ResultStore store, Run run, StoredModel chosen)
    {
        var segment = chosen.Key.Segment;
        _plan = run.Plan();
        _factors = _plan.BasisFactors
            ?? [.. chosen.Plan.Factors.Where(factor => factor < _plan.Factors.Length)];
        _runOff = new RunOff(
            _plan.Study,
            new StoredCounts(store, run.RunId).Everyone(segment),
            chosen.Timing
        );
        _assumptions = store
            .Rows<AssumptionRow>(run.RunId, segment)
            .ToLookup(row => row.RiskGroup, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>A policy's column of the basis: that of everyone, if its own is not known.</summary>
    public string ColumnOf(PolicyLabels labels, Func<string, string?> valueOf)
    {
        if (_factors.Any(factor => valueOf(_plan.FactorNames[factor]) is null))
            return GroupedBook.Baseline;

        var own = labels.GroupOf(_factors, name => valueOf(name) ?? "");
        return _assumptions[own].FirstOrDefault()?.RiskGroup ?? GroupedBook.Baseline;
    }

    /// <summary>Null for a run without assumptions.</summary>
    public Outlook? Of(string column, double duration)
    {
        if (!_hazards.TryGetValue(column, out var hazards))
            hazards = _hazards[column] = YearlyRates.Of(_assumptions[column]) is { } rates
                ? RunOff.HazardsOf(rates)
                : null;
        if (hazards is null)
            return null;

        var years = _runOff.Of(duration, hazards).ToList();
        return new Outlook(
            years.Sum(year => year.TimeInForce),
            years.Select((year, before) => year.InForce * _runOff.Discount(before + 1)).Sum()
        );
    }
}
