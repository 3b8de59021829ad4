using LapsePipeline.Grouping;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Sorting;

namespace LapsePipeline.Predicting;

/// <summary>
/// What the run's book knew of each policy's timed factors. A file with one row for each policy
/// cannot say what a value was at entry, or in the period before.
/// </summary>
internal sealed class KnownHistories : IDisposable
{
    private readonly RecordSorter _sorter = new(Path.GetTempPath());
    private readonly SortedRecords _policies;

    public KnownHistories(DataDirectory data, Run run, CancellationToken cancellation)
    {
        var plan = run.Plan();
        Factors = [.. plan.Factors.Where(NeedsHistory)];
        try
        {
            if (Factors.Count > 0 && run.LastLoadId is { } loadId)
                ReadBook(data, loadId, plan.Clock, cancellation);
            _policies = _sorter.Finish();
        }
        catch
        {
            _sorter.Dispose();
            throw;
        }
    }

    public List<FactorSettings> Factors { get; }

    /// <summary>Call it with the policies in the order of their keys.</summary>
    /// <returns>A column for each of <see cref="Factors"/>, or none if the book lacks it.</returns>
    public ReadOnlySpan<byte> ValuesOf(PolicyRecord policy)
    {
        while (_policies.HasCurrent && _policies.Current.Key.SequenceCompareTo(policy.Key) < 0)
            _policies.Advance();
        if (!_policies.HasCurrent || !_policies.Current.Key.SequenceEqual(policy.Key))
            return [];

        _policies.Current.Read(out var values);
        return values;
    }

    public void Dispose() => _sorter.Dispose();

    private static bool NeedsHistory(FactorSettings factor) =>
        factor.Timing is not (null or Timing.Current);

    private void ReadBook(
        DataDirectory data,
        long loadId,
        DurationClock clock,
        CancellationToken cancellation
    )
    {
        using var book = new LocalSource(data, loadId);
        var slots = Factors.ConvertAll(book.SlotOf);
        var periods = new PolicyPeriods(clock, book.Calendar);
        var builder = new PolicyRecord.Builder();

        void KeepLastValues(PolicyRecord record)
        {
            var policy = record.Read(out _);
            if (policy.Status == PolicyStatus.NeverStarted || policy.Inception > clock.CutOff)
                return;

            periods.Read(record, policy);
            builder.Start(stamp: 0);
            builder.AddId(record.Id);
            builder.Add(policy);
            foreach (var (factor, slot) in Factors.Zip(slots))
                builder.AddColumn(periods.LastValue(slot, factor.Timing.GetValueOrDefault()));
            _sorter.Add(builder.Finish());
        }

        // Row numbers do not name the same policies in another file.
        if (book.HasIds)
            book.Scan(KeepLastValues, cancellation);
    }
}
