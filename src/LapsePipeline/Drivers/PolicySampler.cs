using System.Text;
using LapsePipeline.Grouping;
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
);

/// <summary>
/// Draws the policies that a study observes, by a hash of their ids, so that a book always gives
/// the same ones. A row that stands for several policies is drawn once for each.
/// </summary>
internal sealed class PolicySampler(
    ExaminedBook book,
    DurationClock clock,
    DurationClock atEndOfData,
    CancellationToken cancellation
)
{
    private readonly int[] _slots = [.. book.Columns.Select(column => (int)column.Slot)];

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
            take(new SampledRow(policy, life, wholeLife, ValuesOf(columns)), drawn);
        }

        book.Scan(Offer, cancellation);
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
