using System.Text;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Store;

namespace LapsePipeline.Reporting.Policies;

/// <summary>Unpacks records into the plain columns that 'lapse policies' shows.</summary>
internal sealed class PolicyColumns
{
    private const int DurationDigits = 1;

    private readonly List<Func<Policy, object?>> _fields = [];
    private readonly List<StoredColumn> _kept;
    private readonly string?[] _textBySlot;

    /// <param name="books">The versions that the records will come from.</param>
    public PolicyColumns(PolicyStore store, IReadOnlyList<BookVersion> books)
    {
        bool IsKept(StoredColumn column) =>
            books.Any(book => (book.Slots & (1L << (int)column.Slot)) != 0);

        var stored = store.Columns();
        _kept = stored.FindAll(IsKept);
        _textBySlot = new string?[stored.Count];

        Add(books.Any(book => book.HasIds) ? "policy_id" : "row", "TEXT");
        if (books.Any(book => book.HasDates))
        {
            Add("inception_date", "DATE", InceptionDate);
            Add("exit_date", "DATE", ExitDate);
        }

        if (books.Any(book => !book.HasDates))
            Add("duration_months", "REAL", policy => Duration(policy));

        Add("status", "TEXT", policy => Json.Name(policy.Status));
        Add("policies", "INTEGER", policy => policy.Count);
        if (books.Any(book => book.HasAmounts))
            Add("amount", "REAL", policy => Amount(policy));

        if (books.Any(book => book.HasEntryDates))
            Add("entry_date", "DATE", policy => DayOrNone(policy.EntryDate));
        if (books.Any(book => book.HasReportedDates))
            Add("reported_date", "DATE", policy => DayOrNone(policy.ReportedDate));

        foreach (var column in _kept)
            Add(column.DisplayName(), "TEXT");
    }

    /// <summary>The id, what is known of the policy, and then the kept columns.</summary>
    public List<ExportedTable.Column> All { get; } = [];

    /// <summary>Each is null, long, double or string.</summary>
    /// <param name="isSpell">Whether the key ends in the inception, which is then left off.</param>
    public object?[] Values(PolicyRecord record, bool isSpell)
    {
        var policy = record.Read(out var columns);
        for (var slot = 0; slot < _textBySlot.Length; slot++)
        {
            PolicyRecord.TakeColumn(ref columns, out var text);
            _textBySlot[slot] = text.IsEmpty ? null : Encoding.UTF8.GetString(text);
        }

        var key = Encoding.UTF8.GetString(record.Id);
        return
        [
            isSpell ? PolicyIds.WithoutInception(key).ToString() : key,
            .. _fields.Select(field => field(policy)),
            .. _kept.Select(column => _textBySlot[column.Slot]),
        ];
    }

    /// <summary>Each of a record's periods, or each load that changed one of its values.</summary>
    public List<DatedValues> Timeline(PolicyRecord record, ExtractCalendar calendar)
    {
        var hasDates = IsDated(record.Read(out _));
        var history = new ValueHistory();
        history.Read(record, calendar.FirstDay);

        DatedValues On(int date)
        {
            var values = new OrderedDictionary<string, object?>();
            foreach (var (column, shown) in _kept.Zip(All[^_kept.Count..]))
            {
                var text = history.Value(date, (int)column.Slot);
                values[shown.Name] = text.IsEmpty ? null : Encoding.UTF8.GetString(text);
            }

            var day = history.Day(date);
            var from = hasDates ? Days.Iso(day) : $"month {Undated.MonthsIn(day):0.#}";
            return new DatedValues(day == ValueHistory.Never ? null : from, values);
        }

        return [.. Enumerable.Range(0, history.Count).Select(On)];
    }

    private static string? DayOrNone(int day) => day > 0 ? Days.Iso(day) : null;

    private static bool IsDated(Policy policy) => policy.Inception != Undated.Inception;

    private static bool HasExit(Policy policy) =>
        policy.Status is not (PolicyStatus.InForce or PolicyStatus.NeverStarted);

    private static string? InceptionDate(Policy policy) =>
        IsDated(policy) ? Days.Iso(policy.Inception) : null;

    private static string? ExitDate(Policy policy) =>
        IsDated(policy) && HasExit(policy) ? Days.Iso(policy.Exit) : null;

    private static double? Duration(Policy policy) =>
        !IsDated(policy) && HasExit(policy)
            ? Math.Round(policy.Exit / Undated.DaysInMonth, DurationDigits)
            : null;

    private static double? Amount(Policy policy) =>
        double.IsNaN(policy.Amount) ? null : policy.Amount;

    private void Add(string name, string type, Func<Policy, object?> field)
    {
        Add(name, type);
        _fields.Add(field);
    }

    // A kept column that is itself called status becomes status_2.
    private void Add(string name, string type)
    {
        var taken = All.Select(column => column.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var free = name;
        for (var copy = 2; taken.Contains(free); copy++)
            free = $"{name}_{copy}";

        All.Add(new ExportedTable.Column { Name = free, Type = type });
    }
}
