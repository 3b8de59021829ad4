using System.Runtime.InteropServices;
using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>
/// Durations without dates, by their last day. Each is observed for its own time, so an interval's
/// rate has to be built up from the days within it, as Kaplan and Meier do.
/// </summary>
internal sealed class ExactDurations
{
    // In months.
    private const double Instant = 1e-9;

    private readonly Dictionary<int, Ending> _byDay = [];

    public static ExactDurations Of(IEnumerable<EntryMonth> months)
    {
        var durations = new ExactDurations();
        foreach (var own in months.Select(month => month.Durations).OfType<ExactDurations>())
            durations.Absorb(own);
        return durations;
    }

    public void Add(int days, PolicyStatus status, long count)
    {
        var lapses = status == PolicyStatus.Lapsed ? count : 0;
        var otherExits = status == PolicyStatus.OtherExit ? count : 0;
        Add(days, new Ending(count, lapses, otherExits));
    }

    public void Absorb(ExactDurations other)
    {
        foreach (var (days, ending) in other._byDay)
            Add(days, ending);
    }

    /// <summary>A row for each day that ends a duration, and one up to each boundary.</summary>
    public List<LifeTableRow> Rows(IEnumerable<double> boundaries)
    {
        // A duration of 0 is over just after it starts.
        static double MonthsOf(int days) => Math.Max(days, 0.5) / Undated.DaysInMonth;

        var byTime = _byDay.ToDictionary(day => MonthsOf(day.Key), day => day.Value);
        var atRisk = byTime.Values.Sum(ending => ending.Policies);
        var rows = new List<LifeTableRow>();
        var from = 0.0;
        foreach (var time in byTime.Keys.Union(boundaries).Order())
        {
            // After the last duration nothing more is learnt, and survival stays as it is.
            var ending = byTime.GetValueOrDefault(time);
            rows.Add(new LifeTableRow(from, time, Math.Max(1, atRisk), ending.Lapses));
            atRisk -= ending.Policies;
            from = time;
        }

        return rows;
    }

    /// <summary>
    /// Rows for the time in force. A duration of 5 months was in force for all five, so its exit
    /// has a row of an instant at their end.
    /// </summary>
    public List<LifeTableRow> RowsWithInstantExits(IEnumerable<double> boundaries)
    {
        var byTime = _byDay.ToDictionary(
            day => Math.Max(2 * Instant, Undated.MonthsIn(day.Key)),
            day => day.Value
        );
        var atRisk = byTime.Values.Sum(ending => ending.Policies);

        var rows = new List<LifeTableRow>();
        var from = 0.0;
        foreach (var time in byTime.Keys.Union(boundaries).Order())
        {
            var ending = byTime.GetValueOrDefault(time);
            var observed = Math.Max(1, atRisk);
            rows.Add(new LifeTableRow(from, time - Instant, observed, Lapses: 0));
            rows.Add(
                new LifeTableRow(time - Instant, time, observed, ending.Lapses, ending.OtherExits)
            );
            atRisk -= ending.Policies;
            from = time;
        }

        return rows;
    }

    private void Add(int days, Ending added)
    {
        ref var ending = ref CollectionsMarshal.GetValueRefOrAddDefault(_byDay, days, out _);
        ending = new Ending(
            ending.Policies + added.Policies,
            ending.Lapses + added.Lapses,
            ending.OtherExits + added.OtherExits
        );
    }

    private readonly record struct Ending(long Policies, long Lapses, long OtherExits);
}
