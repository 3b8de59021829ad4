using System.Globalization;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Store;

namespace LapsePipeline.Grouping.Counting;

/// <summary>Takes the age of one stored policy in so many, for <see cref="AgeTrend"/>.</summary>
/// <param name="slot">Null if the book has no age.</param>
internal sealed class AgeSampler(int? slot, long policies)
{
    private readonly long _stride = Math.Max(1, policies / AgeTrend.EnoughPolicies);
    private long _untilNext = slot is null ? long.MaxValue : 1;

    public List<AgedPolicy> Sample { get; } = [];

    public void Offer(in Policy policy, ReadOnlySpan<byte> columns)
    {
        _untilNext -= policy.Count;
        if (_untilNext <= 0)
            Take(policy, columns);
    }

    private void Take(in Policy policy, ReadOnlySpan<byte> columns)
    {
        _untilNext = _stride;
        var text = PolicyRecord.Column(columns, slot ?? 0);
        if (double.TryParse(text, CultureInfo.InvariantCulture, out var age))
            Sample.Add(new AgedPolicy(policy, age));
    }
}
