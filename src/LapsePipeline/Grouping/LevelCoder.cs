using System.Globalization;
using LapsePipeline.Intake;
using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>Gives each raw value of one factor or segment column a code: 0 for missing, then one for each level.</summary>
internal sealed class LevelCoder
{
    private static readonly string[] OrderedWords = ["very low", "low", "medium", "mid", "high", "very high"];

    private readonly Dictionary<string, int> _codes = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _labels;
    private readonly bool _isSegment;
    private readonly Lock _coding = new();

    public LevelCoder(FactorSettings settings, bool isSegment)
    {
        (Settings, _isSegment) = (settings, isSegment);
        _labels = [.. (settings.Labels ?? settings.Levels ?? BandLabels(settings.Bands ?? [])).Select(LevelText.Tidy)];
        foreach (var label in _labels) _codes.TryAdd(label, _labels.IndexOf(label) + 1);
    }

    public FactorSettings Settings { get; }

    /// <summary>Whether the levels are whatever values turn up.</summary>
    public bool IsOpen => Settings is { Bands: null, Levels: null };

    /// <summary>Safe to call from several threads.</summary>
    public int Code(string value)
    {
        using var scope = _coding.EnterScope();
        value = LevelText.Tidy(value);
        if (value is "" or FactorSettings.MissingLabel) return 0;
        if (Settings.Bands is { } bands && NumberReader.Parse(value) is { } number) return Array.BinarySearch(bands, number) is var found && found >= 0 ? found + 1 : ~found;
        if (!IsOpen) return _codes.GetValueOrDefault(value);
        if (!_codes.TryGetValue(value, out var code))
        {
            if (_labels.Count == (_isSegment ? Limits.Segments : Limits.LevelsPerFactor)) throw TooManyLevels();
            _labels.Add(value);
            return _codes[value] = _labels.Count;
        }

        // The label must not depend on which spelling came first: Low beats LOW and low.
        static int Rank(string spelling) => char.IsUpper(spelling[0]) && spelling.Any(char.IsLower) ? 0 : 1;
        var known = _labels[code - 1];
        if (Rank(value) != Rank(known) ? Rank(value) < Rank(known) : string.CompareOrdinal(value, known) < 0) _labels[code - 1] = value;
        return code;
    }

    public string Label(int code) => code == 0 ? FactorSettings.MissingLabel : _labels[code - 1];

    public IEnumerable<Warning> Warnings() => _labels.Where(_ => IsOpen).Order(StringComparer.Ordinal).GroupBy(LevelText.Skeleton, StringComparer.OrdinalIgnoreCase).Where(alike => alike.Count() > 1)
        .Select(alike => new Warning("similar_levels", $"{Settings.Name} has the values {string.Join(" and ", alike.Select(label => $"'{label}'"))}, which count as different levels. If they are one, mend the extract."));

    /// <summary>The codes of the levels: in the order of the settings or, if open, Low before High and B9 before B10.</summary>
    public int[] CodesInOrder()
    {
        var codes = Enumerable.Range(1, _labels.Count);
        string Padded(int code)
        {
            var stem = Label(code).Length - Label(code).Reverse().TakeWhile(char.IsAsciiDigit).Count();
            return stem == Label(code).Length ? Label(code) : Label(code)[..stem] + Label(code)[stem..].PadLeft(20, '0');
        }

        int WordRank(int code) => Array.FindIndex(OrderedWords, word => word.Equals(Label(code), StringComparison.OrdinalIgnoreCase)) is >= 0 and var rank ? rank : int.MaxValue;
        return !IsOpen ? [.. codes] : [.. codes.OrderBy(WordRank).ThenBy(code => NumberReader.Parse(Label(code)) ?? double.MaxValue).ThenBy(Padded, StringComparer.OrdinalIgnoreCase).ThenBy(Label, StringComparer.Ordinal)];
    }

    private static string[] BandLabels(double[] edges)
    {
        static string Text(double edge) => edge.ToString("0.###############", CultureInfo.InvariantCulture);
        var areWhole = edges.All(double.IsInteger);
        return
        [
            .. edges.Select((edge, i) => i == edges.Length - 1 ? $"{Text(edge)}+"
                : !areWhole ? $"{Text(edge)} to <{Text(edges[i + 1])}"
                : edges[i + 1] == edge + 1 ? Text(edge)
                : $"{Text(edge)}{(edge < 0 ? " to " : "-")}{Text(edges[i + 1] - 1)}"),
        ];
    }

    private LapseException TooManyLevels() => LapseException.Usage(_isSegment
        ? $"Study.SegmentBy: '{Settings.Name}' has more than {Limits.Segments:N0} different values, the limit for segments. If it is an id or an amount, choose another column."
        : $"Study.Factors: '{Settings.Name}' has more than {Limits.LevelsPerFactor} different values, the limit for levels. If it is a number, give it \"Bands\"; if it is an id, it cannot be a factor.");
}
