using System.Text;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Reporting.Policies;

/// <summary>
/// Cuts each policy into a row for each policy year in which it was observed, and again wherever a
/// factor with a timing changes.
/// </summary>
internal sealed class ExposureRecords : IPolicyRows
{
    private readonly DurationClock _clock;
    private readonly PolicyPeriods _periods;
    private readonly PolicyColumns _ofPolicy;
    private readonly bool _hasSpells;
    private readonly (int Slot, Timing Timing)[] _timed;

    /// <param name="slotOf">The stored column that a factor reads.</param>
    public ExposureRecords(
        PolicyStore store,
        BookVersion book,
        StudySettings study,
        DateOnly cutOff,
        Func<FactorSettings, int> slotOf
    )
    {
        if (!book.HasDates)
            throw LapseException.Usage(
                "--exposures needs dates, and this book has durations alone. "
                    + "'lapse policies --out FILE' writes it."
            );

        var timed = (study.Factors ?? []).Where(factor => factor.Timing is not null).ToList();
        _clock = new DurationClock(study, cutOff);
        _periods = new PolicyPeriods(_clock, book.Calendar());
        _ofPolicy = new PolicyColumns(store, [book]);
        _hasSpells = book.HasSpells;
        _timed = [.. timed.Select(factor => (slotOf(factor), factor.Timing.GetValueOrDefault()))];

        (string Name, string Type)[] ofYear =
        [
            ("policy_year", "INTEGER"),
            ("from_date", "DATE"),
            ("to_date", "DATE"),
            ("is_complete_year", "INTEGER"),
            ("exposure", "REAL"),
            ("lapses", "INTEGER"),
            ("other_exits", "INTEGER"),
            .. timed.Select(factor =>
                ($"{factor.Name}_{Json.Name(factor.Timing.GetValueOrDefault())}", "TEXT")
            ),
        ];

        // A stored column that is itself called exposure becomes exposure_2.
        ExportedTable.Column Apart(ExportedTable.Column stored) =>
            ofYear.Any(column => StudyPlan.Same(column.Name, stored.Name))
                ? stored with
                {
                    Name = $"{stored.Name}_2",
                }
                : stored;

        Columns =
        [
            .. _ofPolicy.All.Select(Apart),
            .. ofYear.Select(column => new ExportedTable.Column
            {
                Name = column.Name,
                Type = column.Type,
            }),
        ];
    }

    public List<ExportedTable.Column> Columns { get; }

    public List<object?[]> RowsOf(PolicyRecord record)
    {
        var policy = record.Read(out _);
        var rows = new List<object?[]>();
        if (
            policy.Status == PolicyStatus.NeverStarted
            || policy.Count == 0
            || Math.Max(policy.Inception, policy.EntryDate - 1) > _clock.CutOff
        )
            return rows;

        var entry = _clock.EntryOf(policy);
        var ofPolicy = _ofPolicy.Values(record, _hasSpells);
        foreach (var (episode, values) in EpisodesOf(record, policy))
        {
            if (ExposedDays.Of(policy, episode, entry, _clock) is { } days)
                rows.AddRange(
                    Years(days, entry, policy.Count)
                        .Select(object?[] (year) => [.. ofPolicy, .. year, .. values])
                );
        }

        return rows;
    }

    private static IEnumerable<object?[]> Years(ExposedDays days, Entry entry, long policies)
    {
        var isLapse = days.Ending == PolicyStatus.Lapsed;
        var lastDay = isLapse ? days.Until : days.Until - 1;
        for (var from = days.From; from <= lastDay; )
        {
            var year = Days.MonthsBetween(entry.Start, from) / 12;
            var (opens, closes) = (
                Days.Anniversary(entry.Start, 12 * year),
                Days.Anniversary(entry.Start, 12 * year + 12)
            );
            var until = isLapse ? closes : Math.Min(closes, days.Until);
            long Exits(PolicyStatus ending) =>
                days.Ending == ending && lastDay < closes ? policies : 0;

            yield return
            [
                year + 1L,
                Days.Iso(from),
                Days.Iso(until - 1),
                entry.Cohort.HasCompleteYear(year) ? 1L : 0L,
                (double)policies * (until - from) / (closes - opens),
                Exits(PolicyStatus.Lapsed),
                Exits(PolicyStatus.OtherExit),
            ];
            from = closes;
        }
    }

    private List<(Episode Episode, string?[] Values)> EpisodesOf(
        PolicyRecord record,
        in Policy policy
    )
    {
        if (_timed.Length == 0)
            return [(default, [])];

        _periods.Read(record, policy);
        var episodes = new List<(Episode Episode, string?[] Values)>();
        for (var period = 0; period < _periods.Count; period++)
        {
            var values = Array.ConvertAll(_timed, column =>
                _periods.Value(period, column.Slot, column.Timing) is { IsEmpty: false } text
                    ? Encoding.UTF8.GetString(text)
                    : null
            );
            if (episodes is [.., var last] && last.Values.SequenceEqual(values))
                continue;

            var opens = _periods.FirstMonthOf(period);
            if (episodes.Count > 0)
                episodes[^1] = (episodes[^1].Episode with { MovesAt = opens }, episodes[^1].Values);
            episodes.Add((new Episode(opens, MovesAt: 0), values));
        }

        return episodes;
    }
}
