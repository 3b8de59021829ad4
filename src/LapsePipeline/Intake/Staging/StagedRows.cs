using System.Text;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Rejects;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Merging;
using LapsePipeline.Store.Sorting;

namespace LapsePipeline.Intake.Staging;

/// <summary>An extract's rows, packed as records and sorted by id, ready to be merged.</summary>
internal sealed class StagedRows : IDisposable
{
    private const int RowsPerProgressReport = 1 << 16;

    private readonly Extract _extract;
    private readonly InputSettings _input;
    private readonly RecordSorter _rows;
    private readonly RecordSorter _foldedRows;
    private readonly int?[] _fieldsBySlot;
    private readonly PolicyRecord.Builder _record = new();
    private PeriodMerger? _folder;

    private StagedRows(Extract extract, ColumnSlots slots, Func<RecordSorter> newSorter)
    {
        _extract = extract;
        _input = extract.Input;
        _rows = newSorter();
        _foldedRows = extract.Layout.HasPeriods ? newSorter() : _rows;
        _fieldsBySlot = slots.Fields();

        Slots = slots;
        Dates = new StagedDates(extract.Today);
    }

    public ColumnSlots Slots { get; }

    /// <summary>Every row that was meant as a policy, those set aside included.</summary>
    public long Count { get; private set; }

    /// <summary>Conflicting duplicates join these only as <see cref="Distinct"/> is read.</summary>
    public RejectLog Rejects { get; } = new();

    /// <summary>Those of <see cref="Rejects"/> whose policy is not known.</summary>
    public long WithoutId { get; private set; }

    /// <summary>Of the usable rows.</summary>
    public StagedDates Dates { get; }

    /// <summary>The rows of earlier periods, once <see cref="Distinct"/> has folded them.</summary>
    public long FoldedRows => _folder?.Repeats ?? 0;

    /// <summary>The policies that leave because their rows stop, likewise.</summary>
    public long Omitted => _folder?.Omitted ?? 0;

    private bool CutsLongValues { get; init; }

    private string IdPrefix { get; init; } = "";

    private ReadOnlySpan<char> Id =>
        IdPrefix.Length == 0 || _extract.Id.IsEmpty
            ? _extract.Id
            : string.Concat(IdPrefix, _extract.Id);

    /// <summary>Reads the extract to its end.</summary>
    /// <param name="scratchDirectory">For the rows that do not fit in memory.</param>
    public static StagedRows Read(
        Extract extract,
        ColumnSlots slots,
        string scratchDirectory,
        LoadOptions options
    )
    {
        var rows = new StagedRows(extract, slots, () => new(scratchDirectory, options.ChunkBytes))
        {
            CutsLongValues = options.IsTemporary,
            IdPrefix = options.IdPrefix,
        };
        try
        {
            rows.AddAll(options.Progress);
            return rows;
        }
        catch
        {
            rows.Dispose();
            throw;
        }
    }

    /// <summary>One record for each id, in order. Call it once.</summary>
    public DistinctRecords Distinct()
    {
        var isLastTaken = _input.Duplicates is DuplicateRule.LastWins or DuplicateRule.ExitWins;
        if (_extract.Layout.HasPeriods)
        {
            _folder = new PeriodMerger(
                [.. Dates.Periods],
                _input.ExitOfOmitted(),
                _extract.Layout.HasDuration,
                isLastTaken ? null : SetAsideLastPeriod
            )
            {
                Implied = _extract.Implied,
            };
            _folder.Fold(_rows.Finish(), _foldedRows);
        }

        return new DistinctRecords(
            _foldedRows.Finish(),
            isLastTaken ? null : SetAsideConflict,
            exitWins: _input.Duplicates == DuplicateRule.ExitWins
        );
    }

    /// <summary>Call it once <see cref="Distinct"/> has been read to its end.</summary>
    public void Release() => _foldedRows.Release();

    /// <summary>For a row of a change file that only the book shows to be wrong.</summary>
    public void SetAside(uint line, string id, ChangeProblem problem)
    {
        var (reason, message) =
            problem == ChangeProblem.UnknownPolicy
                ? (
                    RejectReason.UnknownPolicy,
                    "the book has no policy with this id, and a file of changes cannot "
                        + "add one. Load it from a full extract."
                )
                : (
                    RejectReason.ExitBeforeInception,
                    "with this change the policy would leave before its inception."
                );
        Rejects.Add(line, id, reason, message);
    }

    public void Dispose()
    {
        _rows.Dispose();
        _foldedRows.Dispose();
    }

    private void AddAll(Action<double>? progress)
    {
        while (_extract.Read())
        {
            Count++;
            if (Count % RowsPerProgressReport == 0)
                progress?.Invoke(_extract.Row.Progress);

            AddRow();
        }
    }

    private void AddRow()
    {
        _record.Start(checked((uint)_extract.Row.Line));
        if (!TryWriteKey())
        {
            WithoutId++;
            SetAside(_extract.Problem ?? TooLong("the policy id"), policyId: null);
            return;
        }

        var problem = _extract.Problem ?? WriteValues();
        if (problem is null)
        {
            Dates.Add(_extract.Policy, _extract.Period);
            _rows.Add(_record.Finish());
            return;
        }

        // The id is staged all the same, so that the merge does not take the policy as omitted.
        SetAside(problem.Value, _extract.Layout.HasIds ? Id.ToString() : null);
        _rows.Add(_record.FinishAsSetAside());
    }

    private bool TryWriteKey()
    {
        var layout = _extract.Layout;
        var room = _record.Room;
        int length;
        if (!layout.HasIds)
        {
            // A file without ids is numbered by row.
            Count.TryFormat(room, out length);
        }
        else if (!ShortText.TryWriteUtf8(Id, room, out length) || length == 0)
        {
            return false;
        }

        if (layout.HasSpells && !TryAddInception(room, ref length))
            return false;
        if (layout.HasPeriods && !TryAddPeriod(room, ref length))
            return false;

        _record.EndId(length);
        return true;
    }

    // The second spell of M7 is a policy of its own, such as M7@2021-03-01.
    private bool TryAddInception(Span<byte> key, ref int length)
    {
        var inception = _extract.Inception < 0 ? "" : Days.Iso(_extract.Inception);
        var fits = Encoding.UTF8.TryGetBytes($"@{inception}", key[length..], out var added);
        length += added;
        return fits;
    }

    private bool TryAddPeriod(Span<byte> key, ref int length)
    {
        if (length + PeriodMerger.PeriodBytes > key.Length)
            return false;

        PeriodMerger.WritePeriod(key[length..], _extract.Period);
        length += PeriodMerger.PeriodBytes;
        return true;
    }

    private RowProblem? WriteValues()
    {
        _record.Add(_extract.Policy);
        foreach (var source in _fieldsBySlot)
        {
            if (source is not { } field)
            {
                _record.SkipColumn();
                continue;
            }

            var fits = ShortText.TryWriteUtf8(_extract.Value(field), _record.Room, out var length);
            if (!fits && !CutsLongValues)
                return TooLong($"the value in column '{_extract.Layout.Headers[field]}'");

            _record.EndColumn(length);
        }

        return null;
    }

    private void SetAside(RowProblem problem, string? policyId) =>
        Rejects.Add(_extract.Row.Line, policyId, problem.Reason, problem.Message);

    private void SetAsideConflict(uint line, ReadOnlySpan<byte> id, uint otherLine)
    {
        var message =
            $"the same policy id has different values on line {otherLine}. If the rows are periods "
            + "or spells, 'lapse init' drafts the settings for that. Otherwise mend the extract, "
            + "or set Input.Duplicates to LastWins.";
        Rejects.Add(line, Encoding.UTF8.GetString(id), RejectReason.ConflictingDuplicate, message);
    }

    private void SetAsideLastPeriod(uint line, string id, uint otherLine)
    {
        var message =
            $"line {otherLine} is for the same policy and period, and ends it differently. "
            + "Mend the extract, or set Input.Duplicates to LastWins.";
        Rejects.Add(line, id, RejectReason.ConflictingDuplicate, message);
    }

    private static RowProblem TooLong(string what) =>
        new(
            RejectReason.ValueTooLong,
            $"{what} is longer than the limit of {Limits.StoredValueBytes} bytes."
        );
}
