using System.Text;
using LapsePipeline.Intake;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Grouping;

/// <summary>One version of the book in policies.db, read in one snapshot.</summary>
internal sealed class LocalSource : IPolicySource
{
    private readonly PolicyStore _store;
    private readonly SqliteTransaction _snapshot;
    private readonly BookVersion _book;
    private readonly List<StoredColumn> _columns;

    /// <param name="loadId">The book as it stood after this load; by default, as it stands.</param>
    public LocalSource(DataDirectory data, long? loadId = null)
    {
        var nothingLoaded = LapseException.Usage($"There are no policies in {data.Root}. Load an extract with 'lapse run FILE', or check --data and --config.");
        _store = PolicyStore.OpenExisting(data) ?? throw nothingLoaded;
        try
        {
            _snapshot = _store.Connection.BeginTransaction(deferred: true);
            var load = loadId is null ? _store.Loads.LatestStanding() : _store.Loads.Find(loadId);
            _book = _store.Book(load?.Version ?? throw (loadId is null ? nothingLoaded : LapseException.Failed($"{data.Policies} has no load {loadId}: it is not the store that the run was made from.")));
            _columns = _store.Columns().FindAll(column => (_book.Slots & 1L << (int)column.Slot) != 0);
            (LoadId, RevertedTokens) = (load.LoadId, _store.Loads.RevertedTokens());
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

    public DateOnly? LatestDate => _book.LatestDate is { } date ? DateOnly.ParseExact(date, "yyyy-MM-dd") : null;

    public bool HasAmounts => _book.HasAmounts;

    public FactorSettings[] ResolveFactors(StudySettings study, DateOnly cutOff, List<Warning> warnings, CancellationToken cancellation) =>
    [
        .. (study.Factors ?? [.. FactorSettings.Defaults().Where(factor => Find(factor.Name) is not null)])
            .Select(factor => ScoreThirds.Applies(factor) ? SurveyScore(factor, Days.Of(cutOff), cancellation).Banded(factor, warnings) : factor),
    ];

    public void Feed(Tally tally, CancellationToken cancellation)
    {
        // Each stored column is read once, in slot order, though a segment and a factor may share it.
        var readers = tally.Coders.Select((coder, position) => new ColumnReader(coder, position, SlotOf(coder.Settings))).OrderBy(reader => reader.Slot).ToArray();
        var codes = new int[readers.Length];
        _store.Scan(_book, record =>
        {
            var policy = record.Read(out var columns);
            if (!tally.Admits(policy)) return;

            var (slot, isKept) = (-1, false);
            ReadOnlySpan<byte> text = default;
            foreach (var reader in readers)
            {
                for (; slot < reader.Slot; slot++) isKept = PolicyRecord.TakeColumn(ref columns, out text);
                if (!isKept) reader.NotKept += policy.Count;
                codes[reader.Position] = reader.Code(text);
            }

            tally.Add(tally.CellFor(codes), policy);
        }, cancellation);

        if (tally.Outcomes.Sum() != _book.Policies) throw Faults.Damaged(_store.Connection.DataSource);
        foreach (var reader in readers.Where(reader => reader.NotKept > 0))
            tally.Warnings.Add(new Warning("column_not_kept",
                $"{reader.NotKept:N0} policies were loaded without the column '{reader.Coder.Settings.SourceColumn()}' and count as missing. Load a full extract with these settings to fill it."));
    }

    public void Dispose()
    {
        _snapshot.Dispose();
        _store.Dispose();
    }

    private ScoreThirds SurveyScore(FactorSettings factor, int cutOff, CancellationToken cancellation)
    {
        var (thirds, wanted) = (new ScoreThirds(), SlotOf(factor));
        _store.Scan(_book, record =>
        {
            var policy = record.Read(out var columns);
            ReadOnlySpan<byte> text = default;
            for (var slot = 0; slot <= wanted; slot++) PolicyRecord.TakeColumn(ref columns, out text);
            if (policy.Inception <= cutOff) thirds.Add(text, policy.Count);
        }, cancellation, isEnough: () => thirds.IsClearlyText);
        return thirds;
    }

    // By the name it was kept under; else by the extract's own header, or one of the name's usual forms.
    private StoredColumn? Find(string column) =>
        _columns.Find(stored => stored.Name == ColumnNames.Key(column))
        ?? (ColumnNames.Matches(_columns.ConvertAll(stored => stored.Header), ColumnNames.For(column)) is [var only] ? _columns[only] : null);

    private int SlotOf(FactorSettings factor) => (int)(Find(factor.SourceColumn())?.Slot ?? throw LapseException.Usage(
        $"The study uses the column '{factor.SourceColumn()}', which the loads did not keep (they kept: {(_columns.Count == 0 ? "none" : string.Join(", ", _columns.Select(stored => stored.Header)))}). "
        + "Load the full extract again with these settings: 'lapse run FILE'. Input.Keep stores columns ahead of need."));

    /// <summary>Remembers the code of each value. Most are short enough to look up as a number.</summary>
    private sealed class ColumnReader(LevelCoder coder, int position, int slot)
    {
        private const int CacheBits = 13;
        private readonly (ulong Key, int Code)[] _short = new (ulong, int)[1 << CacheBits];
        private readonly (byte[]? Text, int Code)[] _long = new (byte[]?, int)[1 << CacheBits];

        public LevelCoder Coder { get; } = coder;

        public int Position { get; } = position;

        public int Slot { get; } = slot;

        public long NotKept { get; set; }

        public int Code(ReadOnlySpan<byte> text)
        {
            var key = (ulong)text.Length;
            if (text.Length < sizeof(ulong))
            {
                foreach (var part in text) key = key << 8 | part;
                ref var known = ref _short[key * 0x9E3779B97F4A7C15 >> 64 - CacheBits];
                if (known.Key != key) known = (key, Coder.Code(Encoding.UTF8.GetString(text)));
                return known.Code;
            }

            ref var seen = ref _long[System.IO.Hashing.XxHash3.HashToUInt64(text) >> 64 - CacheBits];
            if (!text.SequenceEqual(seen.Text)) seen = (text.ToArray(), Coder.Code(Encoding.UTF8.GetString(text)));
            return seen.Code;
        }
    }
}
