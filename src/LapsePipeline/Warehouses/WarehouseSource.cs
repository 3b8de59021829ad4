using LapsePipeline.Grouping;
using LapsePipeline.Intake;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Intake.Statuses;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Warehouses;

/// <summary>
/// Policies that stay in a warehouse. It does the counting, and only counts come back.
/// </summary>
internal sealed class WarehouseSource(LapseSettings settings, DateOnly today) : IPolicySource
{
    private readonly Warehouse _warehouse = Warehouse.For(settings.Source);
    private List<WarehouseColumn> _columns = [];
    private ExtractLayout? _layout;
    private StatusWords? _statuses;

    // Both are found at the first count, and hold for a second one at another cut-off.
    private DataEnd? _end;
    private long? _repeats;

    public string? Token { get; private set; }

    public long? LoadId => null;

    public IReadOnlyList<string> RevertedTokens => [];

    public DateOnly? LatestDate => _end is { Day: >= 0 } ? Days.ToDate(_end.Day) : null;

    public StrayDates? Strays =>
        _end is { Strays: > 0 } ? new(_end.Strays, Days.Iso(_end.LastStray)) : null;

    public bool HasAmounts => Layout.Amount >= 0;

    public IReadOnlyList<string> Columns =>
        [
            .. Layout.Kept.Select(column =>
                new StoredColumn(Slot: 0, column.Name, column.Header).DisplayName()
            ),
        ];

    private ExtractLayout Layout =>
        _layout ?? throw new InvalidOperationException("The source is not connected.");

    public void Connect(CancellationToken cancellation)
    {
        WithinTimeLimit(ReadColumns, cancellation);

        var headers = _columns.Select(column => column.Name).ToArray();
        _layout = new ExtractLayout(_warehouse.Name, headers, settings);

        RefuseOtherShapes();
        if (Layout.Status >= 0)
            _statuses = new StatusWords(settings.Input, Layout.Headers[Layout.Status]);
        else
            RefuseFurtherExits();
    }

    public FactorSettings[] ResolveFactors(
        StudySettings study,
        DateOnly cutOff,
        List<Warning> warnings,
        CancellationToken cancellation
    )
    {
        var factors = study.Factors ?? [.. FactorSettings.Defaults().Where(IsInTable)];
        if (factors.Where(ScoreThirds.Applies).Any(IsTypedColumn))
        {
            throw LapseException.Usage(
                "The score is a number, and a warehouse source does not cut it into thirds. "
                    + "Give it \"Bands\" or \"Levels\" in Study.Factors."
            );
        }

        if (!Layout.HasPeriods && Array.Find(factors, factor => factor.CanChange()) is { } changing)
        {
            throw LapseException.Usage(
                $"The factor {changing.Name} has the Timing {changing.Timing}, and "
                    + $"{_warehouse.Name} has one value for each policy. "
                    + "Use a table with a row for "
                    + "each period, and name its date in Input.Columns.AsAtDate."
            );
        }

        return factors;
    }

    public void Feed(Tally tally, CancellationToken cancellation)
    {
        var zoned = new ZonedDates(_warehouse, settings.Worker.TimeZone);
        var columns = new ColumnExpressions(_warehouse, _columns, settings.Input, zoned);
        var query = new CountingQuery(_warehouse, Layout, columns, tally, Days.Of(today));
        var missing = new MissingValues(settings.Input.MissingValues);
        var counter = new CellCounter(
            tally,
            HistoriesOf(query, tally, cancellation),
            _statuses,
            missing,
            Days.Of(today)
        );
        WithinTimeLimit(limit => query.Run(counter.Count, limit), cancellation);

        if (counter.Rows == 0)
            throw LapseException.Refused($"{_warehouse.Name} has no rows.");

        RefuseOrWarnOfRejects(counter, tally.Warnings);
        var ids = new RepeatedIds(_warehouse, Layout, columns);
        RefuseOrWarnOfRepeats(ids, counter.Rows, tally.Warnings, cancellation);
        Warning?[] found = [zoned.Doubt(DateColumns()), RowSecurity(cancellation)];
        var doubts = found.OfType<Warning>().ToList();
        tally.Warnings.AddRange(doubts);

        // Mending an id or naming a zone may change no count, but must end its warning.
        var isInDoubt = _repeats > 0 || doubts.Count > 0;
        var codes = string.Concat(doubts.Select(doubt => doubt.Code));
        Token = isInDoubt ? $"{counter.Token}+{_repeats}+{codes}" : counter.Token;
        _end ??= counter.FindEnd();
    }

    public void Dispose() => _warehouse.Dispose();

    private async Task ReadColumns(CancellationToken cancellation) =>
        _columns = await _warehouse.Columns(cancellation);

    private Warning? RowSecurity(CancellationToken cancellation)
    {
        var code = Json.Name(Guard.RowSecurity);
        if ((settings.Input.Accept ?? []).Contains(code))
            return null;

        var mayHideRows = false;
        WithinTimeLimit(
            async limit => mayHideRows = await _warehouse.MayHideRows(limit),
            cancellation
        );
        return mayHideRows
            ? new Warning(
                code,
                $"Row-level security decides which rows of {_warehouse.Name} this user "
                    + "sees, so these figures may be of part of the book. Use a role with "
                    + $"BYPASSRLS or, if that part is meant, list {code} in Input.Accept."
            )
            : null;
    }

    private CellHistory? HistoriesOf(
        CountingQuery query,
        Tally tally,
        CancellationToken cancellation
    )
    {
        if (!query.HasHistories)
            return null;

        var calendar = ExtractCalendar.Empty;
        WithinTimeLimit(async limit => calendar = await query.Calendar(limit), cancellation);
        return new CellHistory(tally, calendar);
    }

    // The query reads a policy's dates as they now stand.
    private void RefuseOtherShapes()
    {
        var statusSuffices = Layout.HasStatus && settings.Input.Columns.ReinstatementDate is null;
        (string Key, bool IsUsed)[] settingsOfFiles =
        [
            ("Columns.Duration", Layout.HasDuration),
            ("Columns.ExitReason", Layout.Reason >= 0 && !Layout.HasStatus),
            ("DayNumbersFrom", settings.Input.DayNumbersFrom is not null),
            ("Columns.LastSeenDate", Layout.LastSeen >= 0),
            ("Columns.ReportedDate", Layout.ReportedDate >= 0),
            ("Columns.ReinstatementDate", Layout.Reinstatement >= 0 && !statusSuffices),
            ("OmittedMeans", settings.Input.OmittedMeans != OmittedMeaning.InForce),
        ];
        foreach (var (key, _) in settingsOfFiles.Where(setting => setting.IsUsed))
        {
            throw LapseException.Refused(
                $"{_warehouse.Name} needs Input.{key}, which only files can use. Make a view with "
                    + "one row for each policy and its inception and lapse dates as they now stand."
            );
        }
    }

    // The query reads two columns of exit dates. Without a status, a policy that left by a third
    // would seem to be in force.
    private void RefuseFurtherExits()
    {
        if (Layout.FurtherExits.Count == 0)
            return;

        var header = Layout.Headers[Layout.FurtherExits[0].Field];
        throw LapseException.Refused(
            $"{_warehouse.Name} has a further column of exit dates, '{header}'. Combine the dates "
                + "in a view, or name it in Input.Columns.OtherExitDate; "
                + "\"OtherExitDate\": \"\" ignores it."
        );
    }

    private bool IsInTable(FactorSettings factor) =>
        Layout.Kept.Any(kept => kept.Name == factor.Name);

    private bool IsTypedColumn(FactorSettings factor)
    {
        var field = Layout.FieldOf(factor);
        return field >= 0 && _columns[field].Kind != ColumnKind.Text;
    }

    private void RefuseOrWarnOfRejects(CellCounter counter, List<Warning> warnings)
    {
        var rejected = counter.Rejected.Values.Sum();
        var someRows = $"{rejected:N0} of {counter.Rows:N0} rows";
        var byReason = counter.Rejected.Select(pair => $"{Json.Name(pair.Key)} {pair.Value:N0}");
        var reasons = string.Join(", ", byReason);

        var share = new RejectedShare(settings.Input);
        if (share.IsExceeded(rejected, counter.Rows))
        {
            throw LapseException.Refused(
                $"{_warehouse.Name} was refused: {someRows} cannot be used ({reasons}), and "
                    + $"{share.Allowance}. Mend them, or map the statuses in Input.Statuses."
            );
        }

        if (rejected > 0)
        {
            var message =
                $"{someRows} of {_warehouse.Name} were left out, as a load would have done: "
                + $"{reasons}.";
            warnings.Add(new Warning("rejected_rows", message));
        }
    }

    private void RefuseOrWarnOfRepeats(
        RepeatedIds ids,
        long rows,
        List<Warning> warnings,
        CancellationToken cancellation
    )
    {
        WithinTimeLimit(async limit => _repeats ??= await ids.Count(rows, limit), cancellation);
        if (_repeats is { } repeats && repeats > 0)
            warnings.Add(ids.RefuseOrWarn(repeats, rows, new RejectedShare(settings.Input)));
    }

    private IEnumerable<WarehouseColumn> DateColumns()
    {
        int[] fields =
        [
            Layout.Inception,
            Layout.Lapse,
            Layout.OtherExit,
            Layout.Birth,
            Layout.EntryDate,
            Layout.AsAt,
        ];
        return fields.Where(field => field >= 0).Select(field => _columns[field]);
    }

    private void WithinTimeLimit(Func<CancellationToken, Task> work, CancellationToken cancellation)
    {
        var seconds = settings.Source.TimeoutSeconds;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(seconds));

        try
        {
            work(limit.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw _warehouse.Failure($"it timed out after {seconds} s (Source.TimeoutSeconds)");
        }
    }
}
