using System.Text;
using LapsePipeline.Drafting;
using LapsePipeline.Drivers;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Ranking;

/// <summary>The ways in which a book's stored columns may be read without knowing the future.</summary>
internal sealed class LeakFreeColumns
{
    private const int PoliciesScreened = 100_000;
    private const int HistoriesSampled = 10_000;
    private const double LeastShareChanging = 0.01;

    // In the table of sampled histories, the stored columns follow these.
    private const int IdField = 0;
    private const int DateField = 1;
    private const int FirstColumnField = 2;

    private readonly ExaminedBook _book;
    private readonly ColumnSample _histories;
    private readonly ChangingColumns _changes;
    private bool _hasPeriods;

    public LeakFreeColumns(
        ExaminedBook book,
        LapseSettings settings,
        DateOnly cutOff,
        CancellationToken cancellation
    )
    {
        _book = book;
        _histories = SampleHistories(settings.Input, Days.Of(cutOff), cancellation);
        _changes = new ChangingColumns(_histories, IdField, DateField);

        var asStored = book.Columns.ConvertAll(ColumnReading.Of);
        if (book.HasAmounts)
            asStored.Add(
                new ColumnReading(
                    settings.Input.Columns.Amount ?? "amount",
                    ColumnReading.AmountSlot
                )
            );

        var sample = new CodedSample(
            new PolicySampler(book, [.. asStored], settings.Study, cutOff, cancellation),
            PoliciesScreened
        );
        if (sample.Lapses < DriverSearch.FewestLapses)
            throw DriverSearch.TooFewLapses(sample.Lapses);

        var leaks = sample.Leaks(_ => true, cancellation);
        foreach (var (place, reading) in asStored.Index())
        {
            var named = TimingsNamed(place, settings.Study);
            var timings = named.Count > 0 ? named : TimingsOfHistory(place);

            // A value as it is stored, or as it was first seen, may have been written after the exit.
            bool IsDated(Timing? timing) =>
                timing is not null && (timing != Timing.AtEntry || named.Count > 0);

            var safe = timings.FindAll(timing => leaks[place] is null || IsDated(timing));
            Readings.AddRange(safe.Select(timing => reading with { Timing = timing }));
            if (safe.Count == 0 && leaks[place] is { } leak)
                Leaks.Add(leak);
        }
    }

    public List<ColumnReading> Readings { get; } = [];

    /// <summary>The columns that are left out, because they give the outcome away.</summary>
    public List<ColumnNote> Leaks { get; } = [];

    private List<Timing?> TimingsNamed(int place, StudySettings study)
    {
        if (_book.Columns.ElementAtOrDefault(place) is not { } column)
            return [];

        bool Names(FactorSettings factor) =>
            ColumnNames.Key(factor.SourceColumn()) is var key
            && (key == column.Name || key == ColumnNames.Key(column.Header));

        return [.. (study.Factors ?? []).Where(Names).Select(factor => factor.Timing).Distinct()];
    }

    private List<Timing?> TimingsOfHistory(int place)
    {
        if (_histories.Columns.ElementAtOrDefault(FirstColumnField + place) is not { } column)
            return [null];

        return _hasPeriods ? TimingsOfPeriods(column) : TimingsOfLoads(column);
    }

    // A period's value may be known only once it ends, so its own is used only where 'init' would.
    private List<Timing?> TimingsOfPeriods(SampledColumn column)
    {
        if (!_changes.Varies(column))
            return [null];

        return _changes.FactorOf(column, hasFewValues: !column.IsNumbers)?.Timing switch
        {
            Timing.Current => [Timing.Current],
            Timing.Change => [Timing.Current, Timing.Change],
            _ => [Timing.Previous],
        };
    }

    // What a load shows was known on its date.
    private List<Timing?> TimingsOfLoads(SampledColumn column)
    {
        var policies = _histories.Columns[IdField].Values;
        var changed = policies.Count(rows =>
            rows.Select(row => column.Cells[row]).Distinct().Count() > 1
        );
        if (changed <= LeastShareChanging * policies.Count)
            return [null];

        return column.IsNumbers
            ? [Timing.AtEntry, Timing.Current, Timing.Change]
            : [Timing.AtEntry, Timing.Current];
    }

    // A row for each date of some policies, as a file of periods has.
    private ColumnSample SampleHistories(
        InputSettings input,
        int cutOff,
        CancellationToken cancellation
    )
    {
        var share = (double)HistoriesSampled / _book.Policies;
        var firstDay = _book.Calendar.FirstDay;
        var history = new ValueHistory();
        var rows = new List<string[]>();

        void Offer(PolicyRecord record)
        {
            if (KeyedRandom.Of(record.Id) >= share)
                return;

            history.Read(record, firstDay);
            _hasPeriods |= history.HasPeriods;
            var id = $"{rows.Count}";
            for (
                var date = 0;
                date < history.Count && (date == 0 || history.Day(date) <= cutOff);
                date++
            )
            {
                var values = _book.Columns.ConvertAll(column =>
                    Encoding.UTF8.GetString(history.Value(date, (int)column.Slot))
                );
                rows.Add([id, Days.Iso(Math.Min(cutOff, history.Day(date))), .. values]);
            }
        }

        _book.Scan(Offer, cancellation);
        string[] headers = ["policy", "as_at", .. _book.Columns.Select(column => column.Header)];
        return new ColumnSample(
            headers,
            rows,
            rows.Count,
            input with
            {
                DateFormat = null,
                DayNumbersFrom = null,
            },
            cutOff
        );
    }
}
