using System.IO.Hashing;

namespace LapsePipeline.Store.Loads;

/// <summary>When each of a book's lapses became known.</summary>
internal sealed class ReportingDates
{
    private readonly Dictionary<(int Exit, int Known), long> _counts = [];

    // By a hash of the key and the exit. Only lapses that came after the first load are here.
    private readonly Dictionary<(ulong Key, int Exit), int> _firstKnown = [];

    /// <summary>The days on which the book was looked at, in order.</summary>
    public int[] Looks { get; set; } = [];

    /// <summary>
    /// By their day and the day that they became known. Those undone on a day are negative.
    /// </summary>
    public IReadOnlyDictionary<(int Exit, int Known), long> Counts => _counts;

    /// <summary>From the reported dates, as if the book had been looked at every month.</summary>
    public static ReportingDates ByReportedDate(
        PolicyStore store,
        BookVersion book,
        CancellationToken cancellation
    )
    {
        var today = Days.Of(Days.FromIso(book.AsAt));
        var reports = new ReportingDates();

        void Count(PolicyRecord record)
        {
            var policy = record.Read(out _);
            if (
                policy is { Status: PolicyStatus.Lapsed, ReportedDate: > 0 }
                && policy.ReportedDate <= today
            )
                reports.Add(policy.Exit, policy.ReportedDate, policy.Count);
        }

        store.Scan(book, Count, cancellation);

        var days = reports
            .Counts.Keys.Select(key => key.Known)
            .Append(book.Calendar().LastDay)
            .ToList();
        var (first, dayAfterLast) = (days.Min(), Days.ToDate(days.Max() + 1));
        var looks = Enumerable
            .Range(0, Limits.Months)
            .Select(back => Days.Of(dayAfterLast.AddMonths(-back)) - 1)
            .TakeWhile(day => day >= first);
        reports.Looks = [.. looks.Reverse()];
        return reports;
    }

    public static ulong HashOf(PolicyRecord record) => XxHash3.HashToUInt64(record.Key);

    public void Add(int exit, int known, long policies) =>
        _counts[(exit, known)] = _counts.GetValueOrDefault((exit, known)) + policies;

    public void NoteKnown(ulong key, int exit, int known) =>
        _firstKnown[(key, exit)] = Math.Min(
            known,
            _firstKnown.GetValueOrDefault((key, exit), known)
        );

    /// <summary>
    /// Of a policy that has lapsed. It is 0 if nothing says that the lapse came late.
    /// </summary>
    public int DayKnown(PolicyRecord record, in Policy policy) =>
        _firstKnown.Count == 0
            ? policy.ReportedDate
            : _firstKnown.GetValueOrDefault((HashOf(record), policy.Exit));
}
