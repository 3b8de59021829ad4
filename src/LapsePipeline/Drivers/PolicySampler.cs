using System.Text;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Drivers;

/// <param name="Life">As it stood at the cut-off.</param>
/// <param name="WholeLife">As far as the data goes, which is what a column could give away.</param>
/// <param name="Values">One for each of the book's columns, empty where missing.</param>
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
/// <param name="timings">
/// One for each of the book's columns. With any, a policy has a row for each of its periods.
/// </param>
internal sealed class PolicySampler(
    ExaminedBook book,
    Timing?[] timings,
    DurationClock clock,
    DurationClock atEndOfData,
    CancellationToken cancellation
)
{
    private readonly int[] _slots = [.. book.Columns.Select(column => (int)column.Slot)];

    private readonly PolicyPeriods? _periods = timings.Any(timing => timing is not null)
        ? new(clock, book.Calendar)
        : null;

    /// <summary>The chance that a policy is among so many.</summary>
    public double ShareFor(int most) => Math.Min(1, (double)most / book.Policies);

    /// <param name="take">Is given each row drawn, and how many of its policies are.</param>
    public void Draw(int most, Action<SampledRow, int> take)
    {
        var share = ShareFor(most);

        void Offer(PolicyRecord record)
        {
            var policy = record.Read(out var columns);
            if (policy.Status == PolicyStatus.NeverStarted || policy.Inception > clock.CutOff)
                return;

            var drawn = (int)(policy.Count * share + Chance.Of(record.Id));
            var life = Life.Of(policy, clock);
            if (drawn == 0 || !life.IsObserved)
                return;

            var wholeLife = Life.Of(policy, atEndOfData);
            var row = new SampledRow(policy, life, wholeLife, ValuesOf(columns));
            if (_periods is null)
            {
                take(row, drawn);
                return;
            }

            _periods.Read(record, policy);
            foreach (var (position, period) in ByPeriod(row, _periods).Index())
                take(period with { IsContinued = position > 0 }, drawn);
        }

        book.Scan(Offer, cancellation);
    }

    private IEnumerable<SampledRow> ByPeriod(SampledRow whole, PolicyPeriods periods)
    {
        for (var period = 0; period < periods.Count; period++)
        {
            string ValueOf(string stored, int column) =>
                timings[column] is { } timing
                    ? Encoding.UTF8.GetString(periods.Value(period, _slots[column], timing))
                    : stored;

            var movesAt = period + 1 < periods.Count ? periods.FirstMonthOf(period + 1) : 0;
            var life = whole.Life.Within(new Episode(periods.FirstMonthOf(period), movesAt));
            if (life.IsObserved)
                yield return whole with
                {
                    Life = life,
                    Values = [.. whole.Values.Select(ValueOf)],
                };
        }
    }

    private string[] ValuesOf(ReadOnlySpan<byte> columns)
    {
        var values = new string[_slots.Length];
        Array.Fill(values, "");
        for (var slot = 0; !columns.IsEmpty; slot++)
        {
            PolicyRecord.TakeColumn(ref columns, out var text);
            var column = Array.IndexOf(_slots, slot);
            if (column >= 0)
                values[column] = Encoding.UTF8.GetString(text);
        }

        return values;
    }
}
