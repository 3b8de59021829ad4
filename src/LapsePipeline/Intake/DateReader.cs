using LapsePipeline.Intake.Formats;

namespace LapsePipeline.Intake;

/// <summary>Reads one file's dates as <see cref="Days"/>. What a single value cannot settle is decided once, by a survey of the whole file.</summary>
internal sealed class DateReader(DateFormat? format, MissingValues missing, int today, Func<DateSurvey> survey)
{
    public const int Unreadable = -1, None = -2;

    private static readonly int SerialOfFirstDay = (int)new DateTime(Days.FirstYear, 1, 1).ToOADate();
    private readonly int _today = today;
    private DateSurvey? _survey;

    public IEnumerable<Warning> Warnings => _survey?.Warnings ?? [];

    /// <summary>The order in use, if the file has dates that needed one.</summary>
    public DateOrder? Order { get; private set; }

    /// <summary>Whether the last value named a month without a day. It reads as the first.</summary>
    public bool WasMonthAlone { get; private set; }

    public int ThisYear { get; } = Days.Year(today);

    private DateSurvey Survey => _survey ??= survey();

    /// <param name="latestYear">A two-digit year is the latest one that is no later than this.</param>
    public int Read(TableReader row, int field, int latestYear, bool isExit = false)
    {
        var text = row[field];
        WasMonthAlone = false;
        if (text.IsEmpty) return None;
        if (format?.Exact is null && text is [_, _, _, _, '-', _, _, '-', _, _] && Number(text[..4]) is >= 0 and var year && Number(text[5..7]) is > 0 and var month && Number(text[8..]) is > 0 and var day)
            return Checked(year, month, day);
        if (missing.ContainsOrIsNone(text)) return None;
        if (format?.Exact is { } exact && !(text.Length == 10 && row.IsTyped(field)) && DateOnly.TryParseExact(text, exact, out var date))
        {
            WasMonthAlone = !exact.Contains('d', StringComparison.Ordinal);
            return Checked(exact.Contains("yyyy", StringComparison.Ordinal) ? date.Year : Century(date.Year % 100, latestYear), date.Month, date.Day);
        }

        // A serial or a bare month counts only in a column of them. A stray one is more likely a mistake or a value cut short.
        var parts = DateText.Split(text);
        WasMonthAlone = parts.Shape == DateShape.MonthAlone;
        return parts.Shape switch
        {
            DateShape.Zero => None,
            _ when isExit && LookalikeOf(parts) is { } lookalike && Survey.IsPlaceholder(field, lookalike) => None,
            DateShape.Unordered when parts is { First: 1, Second: 1, Third: 1 or 1753 or 1900, HasShortYear: false } or { Third: 9999 or 4712 or 2999 } => None,
            DateShape.Unordered => Resolve(parts, Order ??= format?.Order ?? Survey.Order(), latestYear),
            DateShape.Settled => Resolve(parts, DateOrder.YearFirst, latestYear),
            DateShape.MonthAlone when Survey.IsUsual(field, parts.Shape) => Resolve(parts, DateOrder.YearFirst, latestYear),
            DateShape.Serial when parts.First is >= 10_000 and < 80_000 && Survey.IsUsual(field, parts.Shape) => parts.First - SerialOfFirstDay,
            _ => Unreadable,
        };
    }

    /// <summary>Whether text is a date that has passed, in some order of its parts. It never asks for a survey.</summary>
    public bool IsPast(ReadOnlySpan<char> text) => !text.IsEmpty && DateText.Split(text) is { Shape: DateShape.Settled or DateShape.Unordered } parts && LookalikeOf(parts) is null
        && (parts.Shape == DateShape.Settled ? Resolve(parts, DateOrder.YearFirst, ThisYear + 20) : Math.Max(Resolve(parts, DateOrder.DayFirst, ThisYear + 20), Resolve(parts, DateOrder.MonthFirst, ThisYear + 20)))
            is >= 0 and var day && day <= _today;

    public static int Resolve(DateText parts, DateOrder order, int latestYear)
    {
        var (year, month, day) = order switch
        {
            DateOrder.DayFirst => (parts.Third, parts.Second, parts.First),
            DateOrder.MonthFirst => (parts.Third, parts.First, parts.Second),
            _ => (parts.First, parts.Second, parts.Third),
        };
        return Checked(parts.HasShortYear ? Century(year, latestYear) : year, month, day);
    }

    /// <summary>The real day that a placeholder with a two-digit year would be taken for.</summary>
    public static int? LookalikeOf(DateText parts) => !parts.HasShortYear || parts.Shape == DateShape.MonthAlone ? null : (parts.First, parts.Second, parts.Third) switch
    {
        (31, 12, 99) or (12, 31, 99) or (99, 12, 31) => Days.Of(1999, 12, 31),
        (1, 1, 0) or (0, 1, 1) => Days.Of(2000, 1, 1),
        _ => null,
    };

    /// <summary>A real date, or one of the dates that systems write for "none".</summary>
    public static int Checked(int year, int month, int day) => (year, month, day) switch
    {
        (9999, _, _) or (1 or 1753 or 1900, 1, 1) or (1899, 12, 30 or 31) or (2999 or 4712, 12, 31) or (3000, 1, 1) => None,
        _ => Days.Of(year, month, day),
    };

    private static int Century(int shortYear, int latestYear) => latestYear - (latestYear - shortYear) % 100;

    private static int Number(ReadOnlySpan<char> digits)
    {
        var value = 0;
        foreach (var digit in digits)
        {
            if (!char.IsAsciiDigit(digit)) return -1;
            value = value * 10 + digit - '0';
        }

        return value;
    }
}
