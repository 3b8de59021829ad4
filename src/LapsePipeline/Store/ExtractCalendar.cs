namespace LapsePipeline.Store;

/// <summary>The days on which a book's policies were looked at.</summary>
/// <param name="FirstDay">The as-at date of the first load.</param>
/// <param name="Dates">Those of every load and every period, in order.</param>
internal sealed record ExtractCalendar(int FirstDay, int[] Dates)
{
    public static ExtractCalendar Empty { get; } = new(ValueHistory.Never, []);

    /// <summary>−1 before the first load.</summary>
    public int LastDay => Dates.Length == 0 ? -1 : Dates[^1];

    public static ExtractCalendar Of(BookVersion book)
    {
        static int DayOf(string date) => Days.Of(Days.FromIso(date));

        return book.FirstAsAt is { } first
            ? new(DayOf(first), Array.ConvertAll(book.ExtractDates.Split(' '), DayOf))
            : Empty;
    }

    /// <summary>After one more load.</summary>
    /// <param name="periods">The as-at dates of its rows, if they have their own.</param>
    public ExtractCalendar With(int asAt, IEnumerable<int> periods) =>
        new(Dates.Length == 0 ? asAt : FirstDay, [.. Dates.Union(periods).Union([asAt]).Order()]);

    /// <summary>Null if no extract is later.</summary>
    public int? After(int day)
    {
        var found = Array.BinarySearch(Dates, day);
        var next = found >= 0 ? found + 1 : ~found;
        return next < Dates.Length ? Dates[next] : null;
    }

    /// <summary>
    /// Whether a day's extract is the first that could have shown a policy. The book's very first
    /// is not: the policy may have changed for years before anyone looked.
    /// </summary>
    public bool IsFirstSince(int inception, int day)
    {
        var found = Array.BinarySearch(Dates, day);
        var before = (found >= 0 ? found : ~found) - 1;
        return day != ValueHistory.Never && before >= 0 && Dates[before] < inception;
    }
}
