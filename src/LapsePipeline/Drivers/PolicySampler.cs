using System.Text;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Drivers;

/// <param name="Life">As it stood at the cut-off.</param>
/// <param name="WholeLife">As far as the data goes, which is what a column could give away.</param>
/// <param name="Values">One for each reading, empty where missing.</param>
internal readonly record struct SampledRow(
    Policy Policy,
    Life Life,
    Life WholeLife,
    string[] Values
)
{
    /// <summary>Whether it is a later period of the policy in the row before.</summary>
    public bool IsContinued { get; init; }
}

/// <summary>
/// Draws the policies that a study observes, by a hash of their ids, so that a book always gives
/// the same ones. A row that stands for several policies is drawn once for each.
/// </summary>
/// <param name="readings">If any has a timing, a policy has a row for each of its periods.</param>
internal sealed class PolicySampler(
    ExaminedBook book,
    ColumnReading[] readings,
    StudySettings study,
    DateOnly cutOff,
    CancellationToken cancellation
)
{
    /// <param name="values">One for each reading, as last known at the cut-off.</param>
    public delegate void InForceHandler(PolicyRecord record, in Policy policy, string[] values);

    public ColumnReading[] Readings => readings;

    public DurationClock Clock { get; } = new(study, cutOff, book.HasDates);

    public DurationClock AtEndOfData =>
        field ??= new(
            study,
            book.LatestDate > cutOff ? book.LatestDate.Value : cutOff,
            book.HasDates
        );

    private PolicyPeriods? Periods =>
        field ??= readings.Any(reading => reading.Timing is not null)
            ? new(Clock, book.Calendar)
            : null;

    /// <summary>The chance that a policy is among so many.</summary>
    public double ShareFor(long most) => Math.Min(1, (double)most / book.Policies);

    /// <param name="take">Is given each row drawn, and how many of its policies are.</param>
    public void Draw(int most, Action<SampledRow, int> take)
    {
        var share = ShareFor(most);

        void Offer(PolicyRecord record)
        {
            var policy = record.Read(out var columns);
            if (policy.Status == PolicyStatus.NeverStarted || policy.Inception > Clock.CutOff)
                return;

            var drawn = (int)(policy.Count * share + KeyedRandom.Of(record.Id));
            var life = Life.Of(policy, Clock);
            if (drawn == 0 || !life.IsObserved)
                return;

            var wholeLife = Life.Of(policy, AtEndOfData);
            var row = new SampledRow(policy, life, wholeLife, ValuesOf(policy, columns));
            if (Periods is not { } periods)
            {
                take(row, drawn);
                return;
            }

            periods.Read(record, policy);
            foreach (var (position, period) in ByPeriod(row, periods).Index())
                take(period with { IsContinued = position > 0 }, drawn);
        }

        book.Scan(Offer, cancellation);
    }

    /// <summary>
    /// Hands over the rows of the policies in force at the cut-off, or about so many of them.
    /// </summary>
    public void DrawInForce(long most, InForceHandler take)
    {
        var share = ShareFor(most);

        void Offer(PolicyRecord record)
        {
            var policy = record.Read(out var columns);
            var hasBegun =
                policy.Status != PolicyStatus.NeverStarted
                && Math.Max(policy.Inception, policy.EntryDate - 1) <= Clock.CutOff;
            if (
                !hasBegun
                || policy.Count == 0
                || Clock.StatusOf(policy) != PolicyStatus.InForce
                || KeyedRandom.Of(record.Id) >= share
            )
                return;

            var values = ValuesOf(policy, columns);
            Periods?.Read(record, policy);
            take(
                record,
                policy,
                Periods is null ? values : InPeriod(values, Periods, Periods.Count - 1)
            );
        }

        book.Scan(Offer, cancellation);
    }

    private IEnumerable<SampledRow> ByPeriod(SampledRow whole, PolicyPeriods periods)
    {
        for (var period = 0; period < periods.Count; period++)
        {
            var movesAt = period + 1 < periods.Count ? periods.FirstMonthOf(period + 1) : 0;
            var life = whole.Life.Within(new Episode(periods.FirstMonthOf(period), movesAt));
            if (life.IsObserved)
                yield return whole with
                {
                    Life = life,
                    Values = InPeriod(whole.Values, periods, period),
                };
        }
    }

    private string[] InPeriod(string[] stored, PolicyPeriods periods, int period)
    {
        string ValueOf(ColumnReading reading, string asStored) =>
            reading.Timing is { } timing
                ? Encoding.UTF8.GetString(periods.Value(period, reading.Slot, timing))
                : asStored;

        return [.. readings.Zip(stored, ValueOf)];
    }

    private string[] ValuesOf(in Policy policy, ReadOnlySpan<byte> columns)
    {
        var values = new string[readings.Length];
        for (var place = 0; place < values.Length; place++)
        {
            var slot = readings[place].Slot;
            values[place] =
                slot == ColumnReading.AmountSlot
                    ? AmountOf(policy)
                    : Encoding.UTF8.GetString(PolicyRecord.Column(columns, slot));
        }

        return values;
    }

    private static string AmountOf(in Policy policy) =>
        double.IsNaN(policy.Amount) ? "" : $"{policy.Amount / policy.Count}";
}
