using System.Globalization;
using LapsePipeline.Intake.Numbers;
using LapsePipeline.Settings;

namespace LapsePipeline.Grouping.Levels;

/// <summary>
/// Gives each raw value of one factor or segment column a code: 0 for missing, then one for each
/// level.
/// </summary>
internal sealed class LevelCoder
{
    public const int MissingCode = 0;

    private readonly Dictionary<string, int> _codes = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _labels;
    private readonly bool _isSegment;
    private readonly Lock _coding = new();

    public LevelCoder(FactorSettings settings, bool isSegment)
    {
        Settings = settings;
        _isSegment = isSegment;

        var stated = settings.Labels
            ?? settings.AllLevels()
            ?? LevelText.OfBands(settings.Bands ?? []);
        _labels = [.. stated.Select(LevelText.Tidy)];
        foreach (var (index, label) in _labels.Index())
            _codes.TryAdd(label, index + 1);
    }

    public FactorSettings Settings { get; }

    /// <summary>The refusal for too many levels, where the settings did not ask for them.</summary>
    public Func<LapseException>? WhenTooMany { get; init; }

    /// <summary>Whether the levels are whatever values turn up.</summary>
    public bool IsOpen => Settings is { Bands: null, Levels: null };

    private int UnlistedCode => Settings.Other is null ? MissingCode : _labels.Count;

    /// <summary>Safe to call from several threads.</summary>
    public int Code(string value)
    {
        using var scope = _coding.EnterScope();
        var text = LevelText.Tidy(value);
        if (text is "" or FactorSettings.MissingLabel)
            return MissingCode;
        if (Settings.Bands is { } bands && NumberReader.Parse(text) is { } number)
            return BandCode(bands, number);
        return IsOpen ? OpenCode(text) : _codes.GetValueOrDefault(text, UnlistedCode);
    }

    /// <summary>The code of a plain number, if there are bands. It takes no lock.</summary>
    public int? BandOf(ReadOnlySpan<byte> text) =>
        Settings.Bands is { } bands
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? BandCode(bands, number)
            : null;

    public string Label(int code) =>
        code == MissingCode ? FactorSettings.MissingLabel : _labels[code - 1];

    public IEnumerable<Warning> Warnings()
    {
        if (!IsOpen)
            yield break;

        var alike = _labels
            .Order(StringComparer.Ordinal)
            .GroupBy(LevelText.Skeleton, StringComparer.OrdinalIgnoreCase);
        foreach (var twins in alike.Where(labels => labels.Count() > 1))
        {
            var values = string.Join(" and ", twins.Select(label => $"'{label}'"));
            yield return new Warning(
                "similar_levels",
                $"{Settings.Name} has the values {values}, which count as different levels. "
                    + "If they are one, mend the extract."
            );
        }
    }

    /// <summary>In the order of the settings or, if open, as people expect.</summary>
    public List<int> CodesInOrder()
    {
        var codes = Enumerable.Range(1, _labels.Count);
        return IsOpen ? [.. NaturalOrder.Sort(codes, Label)] : [.. codes];
    }

    // The number of edges at or below the value, so one below the first band is missing.
    private static int BandCode(double[] edges, double number)
    {
        var found = Array.BinarySearch(edges, number);
        return found >= 0 ? found + 1 : ~found;
    }

    private int OpenCode(string text)
    {
        if (_codes.TryGetValue(text, out var code))
        {
            _labels[code - 1] = LevelText.BetterSpelling(_labels[code - 1], text);
            return code;
        }

        if (_labels.Count == (_isSegment ? Limits.Segments : Limits.LevelsPerFactor))
            throw WhenTooMany?.Invoke() ?? (_isSegment ? TooManySegments() : TooManyLevels());

        _labels.Add(text);
        _codes[text] = _labels.Count;
        return _labels.Count;
    }

    private LapseException TooManySegments() =>
        LapseException.Usage(
            $"Study.SegmentBy: '{Settings.Name}' has more than {Limits.Segments:N0} different "
                + "values, the limit for segments. If it is an id or an amount, choose another "
                + "column."
        );

    private LapseException TooManyLevels() =>
        LapseException.Usage(
            $"Study.Factors: '{Settings.Name}' has more than {Limits.LevelsPerFactor} different "
                + "values, the limit for levels. If it is a number, give it \"Bands\"; if it is "
                + "an id, it cannot be a factor."
        );
}
