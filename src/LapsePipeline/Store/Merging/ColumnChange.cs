using System.Globalization;
using System.Text;

namespace LapsePipeline.Store.Merging;

/// <summary>How one stored column changed, in policies whose exit is settled and in the rest.</summary>
internal sealed class ColumnChange
{
    public ValueChange Settled { get; } = new();

    public ValueChange Open { get; } = new();
}

/// <summary>How the values of some rows changed.</summary>
internal sealed class ValueChange
{
    // So many changes show their kind, and spare the rest being decoded.
    private const int MostExamined = 20_000;
    private const double MostDrift = 1.25;

    private readonly HashSet<string> _wordsBefore = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, long> _wordsAfter = new(StringComparer.OrdinalIgnoreCase);
    private long _rows;
    private long _examined;
    private long _drifted;
    private long _moved;
    private long _rescaled;

    /// <summary>
    /// The rows with another value. Levels match in any case, and a number that only drifts, as a
    /// score or an age does, is not counted.
    /// </summary>
    public double Moved => Scaled(_moved);

    /// <summary>
    /// The same, with every change of a number counted, for numbers that are only codes.
    /// </summary>
    public double Changed => Scaled(_moved + _drifted);

    /// <summary>
    /// Those of <see cref="Moved"/> that became blank, a word that none of them was, or a number of
    /// another size.
    /// </summary>
    public double Recoded
    {
        get
        {
            var newWords = _wordsAfter.Where(word => !_wordsBefore.Contains(word.Key));
            return Scaled(_rescaled + newWords.Sum(word => word.Value));
        }
    }

    public void Add(ReadOnlySpan<byte> was, ReadOnlySpan<byte> now)
    {
        _rows++;
        if (_examined == MostExamined)
            return;

        _examined++;
        var before = Encoding.UTF8.GetString(was);
        var after = Encoding.UTF8.GetString(now);
        if (Number(before) is { } from && Number(after) is { } to)
            AddNumbers(from, to);
        else if (!before.Equals(after, StringComparison.OrdinalIgnoreCase))
            AddWords(before, after);
    }

    private static double? Number(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

    private void AddNumbers(double before, double after)
    {
        var isOneYearOn = before >= 1 && after == before + 1;
        if (isOneYearOn || AmountChange.IsWithin(MostDrift, before, after))
        {
            _drifted += before == after ? 0 : 1;
            return;
        }

        _moved++;

        // A count of claims goes to 0 and back in the ordinary way.
        if (before * after != 0 && AmountChange.IsChangeOfUnit(Math.Abs(before), Math.Abs(after)))
            _rescaled++;
    }

    private void AddWords(string before, string after)
    {
        _moved++;
        _wordsBefore.Add(before);
        _wordsAfter[after] = _wordsAfter.GetValueOrDefault(after) + 1;
    }

    private double Scaled(long ofExamined) =>
        _examined == 0 ? 0 : (double)_rows * ofExamined / _examined;
}

/// <summary>How far the amounts moved, in the rows in which they did.</summary>
internal sealed class AmountChange
{
    private const double MostIndexation = 1.5;

    // No indexation or part surrender does this to most of a book. Cents and thousands do more.
    private const double LeastChangeOfUnit = 5;

    /// <summary>By more than an indexation would move them, or to nothing.</summary>
    public long Moved { get; private set; }

    /// <summary>As far as a change of unit would move them, or to nothing.</summary>
    public long Rescaled { get; private set; }

    public static bool IsChangeOfUnit(double before, double after) =>
        !IsWithin(LeastChangeOfUnit, before, after);

    /// <summary>False if the number has gone, or has changed its sign.</summary>
    public static bool IsWithin(double factor, double before, double after) =>
        before == after
        || (after / before < factor && before / after < factor && before * after > 0);

    public void Add(double before, double after)
    {
        // An amount that was nothing is only now being filled in.
        if (before == 0)
            return;

        if (!IsWithin(MostIndexation, before, after))
            Moved++;
        if (IsChangeOfUnit(before, after))
            Rescaled++;
    }
}
