using System.Runtime.CompilerServices;
using LapsePipeline.Intake.Formats;
using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Intake.Dates;

/// <summary>
/// Reads one file's dates as <see cref="Days"/>. What a single value cannot settle is decided
/// once, by a survey of the whole file.
/// </summary>
/// <param name="survey">Reads the file again, so it is called only when a value needs it.</param>
internal sealed class DateReader(
    DateFormat? format,
    int? dayNumbersFrom,
    MissingValues missing,
    int today,
    Func<DateSurvey> survey
)
{
    public const int Unreadable = -1;
    public const int None = -2;

    /// <summary>How far into the future an exit with a two-digit year may lie.</summary>
    public const int ExitYearsAhead = 20;

    private const int InceptionYearsAhead = 1;
    private const int IsoLength = 10;

    // From 1927 to 2119.
    private const int FirstLikelySerial = 10_000;
    private const int LastLikelySerial = 79_999;

    private readonly int _today = today;
    private readonly int _thisYear = Days.Year(today);
    private DateSurvey? _survey;
    private bool _wasMonthAlone;

    public IEnumerable<Warning> Warnings =>
        _survey
            ?.Warnings()
            .Where(warning => dayNumbersFrom is null || warning.Code != DateSurvey.ExcelSerials)
        ?? [];

    /// <summary>The order in use, if the file has dates that needed one.</summary>
    public DateOrder? Order { get; private set; }

    private DateSurvey Survey => _survey ??= survey();

    /// <summary>The day that the parts name in this order, or None or Unreadable.</summary>
    /// <param name="latestYear">A two-digit year is the latest that is no later than this.</param>
    public static int Resolve(DateText parts, DateOrder order, int latestYear)
    {
        var written = order == DateOrder.YearFirst ? parts.First : parts.Third;
        var year = parts.HasShortYear ? FullYear(written, latestYear) : written;
        return order switch
        {
            DateOrder.DayFirst => Checked(year, month: parts.Second, day: parts.First),
            DateOrder.MonthFirst => Checked(year, month: parts.First, day: parts.Second),
            _ => Checked(year, month: parts.Second, day: parts.Third),
        };
    }

    /// <summary>The day; None for a placeholder; Unreadable if there is no such day.</summary>
    public static int Checked(int year, int month, int day) =>
        PlaceholderDates.Contains(year, month, day) ? None : Days.Of(year, month, day);

    /// <summary>
    /// Null unless the text is a whole number of up to five digits. Zero is no date.
    /// </summary>
    public static int? FromDayNumber(ReadOnlySpan<char> text, int origin)
    {
        const int Largest = 99_999;
        if (
            !int.TryParse(NumberReader.WithoutZeroFraction(text), out var number)
            || number is < -Largest or > Largest
        )
            return null;

        var day = DayNumbers.DayOf(number, origin);
        return number == 0 || day == 0 ? None
            : day > 0 && day < Days.Count ? day
            : Unreadable;
    }

    public int ReadInception(TableReader row, int field) =>
        Read(row, field, _thisYear + InceptionYearsAhead, isExit: false);

    /// <summary>
    /// A month alone is its last day, since a list of that month has all who began in it.
    /// </summary>
    public int ReadAsAt(TableReader row, int field)
    {
        var day = ReadInception(row, field);
        return day >= 0 && _wasMonthAlone ? Days.EndOfMonth(day) : day;
    }

    public int ReadBirth(TableReader row, int field, int inception) =>
        Read(row, field, Days.Year(inception), isExit: false);

    public int ReadExit(TableReader row, int field, int inception)
    {
        var exit = Read(row, field, _thisYear + ExitYearsAhead, isExit: true);

        // A month alone reads as its first day. But an exit in 2020-03 is not before an inception
        // on 2020-03-15.
        if (exit >= 0 && _wasMonthAlone && Days.Month(exit) == Days.Month(inception))
            return inception;

        return exit;
    }

    /// <summary>
    /// Whether text is a date that has passed, in whichever order makes it latest. It never asks
    /// for a survey.
    /// </summary>
    public bool IsPast(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
            return false;

        var parts = DateText.Split(text);
        if (PlaceholderDates.LookalikeOf(parts) is not null)
            return false;

        var latestYear = _thisYear + ExitYearsAhead;
        var day = parts.Shape switch
        {
            DateShape.Settled => Resolve(parts, DateOrder.YearFirst, latestYear),
            DateShape.Unordered => Math.Max(
                Resolve(parts, DateOrder.DayFirst, latestYear),
                Resolve(parts, DateOrder.MonthFirst, latestYear)
            ),
            _ => Unreadable,
        };
        return day >= 0 && day <= _today;
    }

    private int Read(TableReader row, int field, int latestYear, bool isExit)
    {
        _wasMonthAlone = false;
        var text = row[field];
        if (text.IsEmpty)
            return None;

        if (format?.Exact is null && TryReadIso(text, out var isoDay))
            return isoDay;

        return ReadOtherForm(row, field, latestYear, isExit);
    }

    private int ReadOtherForm(TableReader row, int field, int latestYear, bool isExit)
    {
        var text = row[field];
        var pattern = format?.Exact;
        if (missing.ContainsOrIsNone(text))
            return None;

        if (dayNumbersFrom is { } origin && FromDayNumber(text, origin) is { } counted)
            return counted;

        // A date cell arrives as yyyy-MM-dd, whatever pattern the text cells follow.
        var followsPattern =
            pattern is not null && !(text.Length == IsoLength && row.IsTyped(field));
        if (followsPattern && DateOnly.TryParseExact(text, pattern, out var date))
            return FromPattern(date, pattern, latestYear);

        var parts = DateText.Split(text, out var time);
        if (parts.Shape == DateShape.Serial && row.IsTyped(field))
            parts = parts with { First = parts.First + row.SerialShift };

        var day = FromParts(parts, field, latestYear, isExit);
        var isAsWritten = day < 0 || time.IsEmpty || row.Zone.IsUtc;
        return isAsWritten ? day : InZone(day, time, row.Zone);
    }

    // 2020-01-30T22:00:00Z is on the 31st in Johannesburg. A time without a zone stays in its day.
    private static int InZone(int day, ReadOnlySpan<char> time, DayZone zone)
    {
        if (ZonedTime.SecondsIntoUtcDay(time) is not { } seconds)
            return day;

        var written = UnixTime.DayOf(Days.ToDate(day));
        var local = zone.DayOf(written * UnixTime.SecondsInDay + seconds);
        var date = Days.ToDate(day).AddDays((int)(local - written));
        return Checked(date.Year, date.Month, date.Day);
    }

    // The commonest form by far, so it is read without being split.
    private static bool TryReadIso(ReadOnlySpan<char> text, out int result)
    {
        result = Unreadable;
        if (text is not [_, _, _, _, '-', _, _, '-', _, _])
            return false;

        var century = TwoDigits(text[0], text[1]);
        var year = TwoDigits(text[2], text[3]);
        var month = TwoDigits(text[5], text[6]);
        var day = TwoDigits(text[8], text[9]);
        if (century < 0 || year < 0 || month <= 0 || day <= 0)
            return false;

        result = Checked(100 * century + year, month, day);
        return true;
    }

    private int FromPattern(DateOnly date, ReadOnlySpan<char> pattern, int latestYear)
    {
        _wasMonthAlone = !pattern.Contains('d');
        var hasFullYear = pattern.Contains("yyyy", StringComparison.Ordinal);
        var year = hasFullYear ? date.Year : FullYear(date.Year % 100, latestYear);
        return Checked(year, date.Month, date.Day);
    }

    private int FromParts(DateText parts, int field, int latestYear, bool isExit)
    {
        _wasMonthAlone = parts.Shape == DateShape.MonthAlone;
        if (isExit && IsShortPlaceholder(parts, field))
            return None;

        return parts.Shape switch
        {
            DateShape.Zero => None,
            DateShape.Settled => Resolve(parts, DateOrder.YearFirst, latestYear),
            DateShape.Unordered => FromUnordered(parts, latestYear),
            DateShape.MonthAlone => FromMonthAlone(parts, field, latestYear),
            DateShape.Serial => FromSerial(parts.First, field),
            _ => Unreadable,
        };
    }

    private bool IsShortPlaceholder(DateText parts, int field) =>
        PlaceholderDates.LookalikeOf(parts) is { } day && Survey.IsPlaceholder(field, day);

    private int FromUnordered(DateText parts, int latestYear)
    {
        if (PlaceholderDates.ContainsInAnyOrder(parts))
            return None;

        Order ??= format?.Order ?? Survey.Order();
        return Resolve(parts, Order.Value, latestYear);
    }

    // A bare month counts only in a column of them. A stray one is more likely a value cut short.
    private int FromMonthAlone(DateText parts, int field, int latestYear) =>
        Survey.IsUsual(field, DateShape.MonthAlone)
            ? Resolve(parts, DateOrder.YearFirst, latestYear)
            : Unreadable;

    // A serial counts only in a column of them. A stray one is more likely a mistake.
    private int FromSerial(int serial, int field)
    {
        var isLikely = serial is >= FirstLikelySerial and <= LastLikelySerial;
        return isLikely && Survey.IsUsual(field, DateShape.Serial)
            ? DayNumbers.DayOf(serial, DayNumbers.Excel)
            : Unreadable;
    }

    // With 2027 as the latest year, 27 is 2027 and 28 is 1928.
    private static int FullYear(int shortYear, int latestYear) =>
        latestYear - (latestYear - shortYear) % 100;

    // −1 unless both are digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TwoDigits(char tens, char units) =>
        char.IsAsciiDigit(tens) && char.IsAsciiDigit(units)
            ? 10 * (tens - '0') + (units - '0')
            : -1;
}
