using LapsePipeline.Grouping.Counting;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Blocks;
using LapsePipeline.Store.Loads;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Grouping;

/// <summary>One version of the book in policies.db, read in one snapshot.</summary>
internal sealed class LocalSource : IPolicySource
{
    private const int TwoLanesFrom = 100_000;
    private const int FourLanesFrom = 30_000_000;

    private readonly PolicyStore _store;
    private readonly SqliteTransaction _snapshot;
    private readonly BookVersion _book;
    private readonly List<StoredColumn> _columns;

    // Back-tests are fitted side by side, and share one connection.
    private readonly Lock _recounting = new();
    private ReportingDates? _reports;

    /// <param name="loadId">The book as it stood after this load; by default, as it stands.</param>
    public LocalSource(DataDirectory data, long? loadId = null)
    {
        _store = PolicyStore.OpenExisting(data) ?? throw NothingLoaded(data);
        try
        {
            _snapshot = _store.Connection.BeginTransaction(deferred: true);
            var load = loadId is null ? _store.Loads.LatestStanding() : _store.Loads.Find(loadId);
            if (load?.Version is not { } version)
                throw loadId is null ? NothingLoaded(data) : UnknownLoad(data, loadId.Value);

            _book = _store.Book(version);
            _columns = _store.Columns().FindAll(_book.Has);
            LoadId = load.LoadId;
            LoadWarnings = StandingLoadWarnings.Of(_store.Loads.StandingUpTo(load.LoadId));
            RevertedTokens = _store.Loads.RevertedTokens();
        }
        catch
        {
            _store.Dispose();
            throw;
        }
    }

    public string? Token => _book.Token;

    public long? LoadId { get; }

    public IReadOnlyList<string> RevertedTokens { get; }

    public IReadOnlyList<Warning> LoadWarnings { get; }

    public DateOnly? LatestDate => _book.LatestDate is { } date ? Days.FromIso(date) : null;

    public StrayDates? Strays =>
        _book.LastStrayDate is { } last ? new(_book.StrayDates, last) : null;

    public bool HasAmounts => _book.HasAmounts;

    public bool HasDates => _book.HasDates;

    public bool HasIds => _book.HasIds;

    public IReadOnlyList<string> Columns =>
        [.. _columns.Select(column => column.DisplayName()).Distinct()];

    public ExtractCalendar Calendar => _book.Calendar();

    public FactorSettings[] ResolveFactors(
        StudySettings study,
        DateOnly cutOff,
        List<Warning> warnings,
        CancellationToken cancellation
    )
    {
        FactorSettings WithBands(FactorSettings factor) =>
            ScoreThirds.Applies(factor)
                ? SurveyScore(factor, Days.Of(cutOff), cancellation).Banded(factor, warnings)
                : factor;

        var present = FactorSettings.Defaults().Where(factor => Find(factor.Name) is not null);
        return [.. (study.Factors ?? present).Select(WithBands)];
    }

    public Viewpoint? ViewAt(DateOnly cutOff, CancellationToken cancellation) =>
        Reports(cancellation) is { } reports ? LateReports.ViewAt(cutOff, reports) : null;

    private ReportingDates? Reports(CancellationToken cancellation)
    {
        if (!HasDates || LoadId is not { } loadId)
            return null;

        return _reports ??= _book.HasReportedDates
            ? ReportingDates.ByReportedDate(_store, _book, cancellation)
            : ReportingDateSearch.Find(_store, loadId, cancellation);
    }

    public void Feed(Tally tally, CancellationToken cancellation)
    {
        Tally Recount(Viewpoint[] viewpoints)
        {
            using var scope = _recounting.EnterScope();
            var blind = new Tally(tally.Plan, HasAmounts) { Viewpoints = viewpoints };
            Count(blind, cancellation);
            blind.LateReports = tally.LateReports;
            return blind;
        }

        if (tally.Counter.CountsCohorts && Reports(cancellation) is { } reports)
            tally.LateReports = new LateReports(reports, tally, Recount);
        Count(tally, cancellation);
    }

    private void Count(Tally tally, CancellationToken cancellation)
    {
        var slots = Array.ConvertAll(tally.Coders, coder => SlotOf(coder.Settings));
        var forks = Enumerable
            .Range(1, LaneCount(tally.Plan) - 1)
            .Select(_ => tally.Fork())
            .ToList();
        // An age with a Timing is meant to rise.
        var isAgeTimed = tally.Plan.Factors.Any(factor =>
            factor.IsNamed(FactorSettings.Age) && factor.Timing is not null
        );
        var ageSlot = isAgeTimed ? null : (int?)Find(AgeColumn(tally.Plan))?.Slot;
        var lanes = forks
            .Prepend(tally)
            .Select(lane => new RecordCounter(
                lane,
                slots,
                Calendar,
                new AgeSampler(ageSlot, _book.Policies)
            )
            {
                Reports = _reports,
            })
            .ToList();

        _store.Scan(_book, lanes.ConvertAll(RecordHandler (lane) => lane.Count), cancellation);
        forks.ForEach(tally.Absorb);
        if (tally.Outcomes.Sum() != _book.Policies)
            throw Faults.Damaged(_store.Connection.DataSource);

        foreach (var (position, coder) in tally.Coders.Index())
        {
            var notKept = lanes.Sum(lane => lane.NotKept[position]);
            if (notKept > 0)
                tally.Warnings.Add(ColumnNotKept(coder.Settings, notKept));
            if (coder.Settings.CanChange() && !lanes.Exists(lane => lane.WasEverKnown[position]))
                tally.Warnings.Add(NoHistory(coder.Settings));
        }

        tally.Warnings.AddRange(
            OverwrittenLevels.Warnings(tally, lanes.ConvertAll(lane => lane.Overwritten))
        );

        var sampled = lanes.SelectMany(lane => lane.Ages.Sample);
        if (AgeTrend.Warning(AgeColumn(tally.Plan), sampled, tally.Clock.CutOff) is { } rising)
            tally.Warnings.Add(rising);
    }

    public void Scan(RecordHandler handle, CancellationToken cancellation) =>
        _store.Scan(_book, handle, cancellation);

    public int SlotOf(FactorSettings factor)
    {
        if (Find(factor.SourceColumn()) is { } column)
            return (int)column.Slot;

        var kept = string.Join(
            ", ",
            _columns.Select(stored => stored.Header).DefaultIfEmpty("none")
        );
        throw LapseException.Usage(
            $"The study uses the column '{factor.SourceColumn()}', which the loads did not keep "
                + $"(they kept: {kept}). Load the full extract again with these settings: "
                + "'lapse run FILE'. Input.Keep stores columns ahead of need."
        );
    }

    public void Dispose()
    {
        _snapshot.Dispose();
        _store.Dispose();
    }

    private static LapseException NothingLoaded(DataDirectory data) =>
        LapseException.Usage(
            $"There are no policies in {data.Root}. Load an extract with 'lapse run FILE', "
                + "or check --data and --config."
        );

    private static LapseException UnknownLoad(DataDirectory data, long loadId) =>
        LapseException.Failed(
            $"{data.Policies} has no load {loadId}: it is not the store that the run was made from."
        );

    private static Warning ColumnNotKept(FactorSettings factor, long policies) =>
        new(
            "column_not_kept",
            $"{policies:N0} policies were loaded without the column '{factor.SourceColumn()}' and "
                + "count as missing. Load a full extract with these settings to fill it."
        );

    private static Warning NoHistory(FactorSettings factor) =>
        new(
            "no_history",
            $"The factor {factor.Name} has the Timing {factor.Timing}, and no value of it is dated "
                + "early enough to govern a month, so it is missing "
                + "throughout. Load a row for each "
                + "period with its date in Input.Columns.AsAtDate, or wait for later extracts."
        );

    private static string AgeColumn(StudyPlan plan) =>
        Array.Find(plan.Factors, factor => factor.IsNamed(FactorSettings.Age))?.SourceColumn()
        ?? FactorSettings.Age;

    // The number of lanes does not depend on the machine, so neither do the sums. Each lane has its
    // own copy of the counts, which pays only in a large book with few cells.
    private int LaneCount(StudyPlan plan) =>
        _book.Policies switch
        {
            < TwoLanesFrom => 1,
            >= FourLanesFrom when plan.SegmentColumns.Length == 0 => 4,
            _ => 2,
        };

    private ScoreThirds SurveyScore(
        FactorSettings factor,
        int cutOff,
        CancellationToken cancellation
    )
    {
        var thirds = new ScoreThirds();
        var wanted = SlotOf(factor);

        void Survey(PolicyRecord record)
        {
            var policy = record.Read(out var columns);
            if (policy.Inception <= cutOff)
                thirds.Add(PolicyRecord.Column(columns, wanted), policy.Count);
        }

        _store.Scan(_book, Survey, cancellation, isEnough: () => thirds.IsClearlyText);
        return thirds;
    }

    // By the name it was kept under; else by the extract's own header, or one of its usual forms.
    private StoredColumn? Find(string column)
    {
        if (_columns.Find(stored => stored.Name == ColumnNames.Key(column)) is { } named)
            return named;

        var headers = _columns.ConvertAll(stored => stored.Header);
        var matches = ColumnNames.Matches(headers, ColumnNames.For(column));
        return matches.Count == 1 ? _columns[matches[0]] : null;
    }
}
