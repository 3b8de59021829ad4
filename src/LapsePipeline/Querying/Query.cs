using System.Text.RegularExpressions;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Querying;

internal enum QueryKind
{
    Rates,

    /// <summary>At the end of every policy month.</summary>
    Survival,

    /// <summary>Survival at the study's months of persistency.</summary>
    Persistency,
}

/// <summary>A question about the book, as the user put it.</summary>
internal sealed record Query
{
    /// <summary>Each like "region" or "age:0,30,50".</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>Each like "region=north,south" or "age&lt;35".</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    public Measure Measure { get; init; }

    public QueryKind Kind { get; init; }

    /// <summary>
    /// Every day observed counts, and not only the policy years that could be observed whole.
    /// </summary>
    public bool HasPartYears { get; init; }

    /// <summary>Null for the study's own.</summary>
    public DateOnly? CutOff { get; init; }
}

/// <summary>One entry of <see cref="Query.By"/>.</summary>
/// <param name="Bands">Lower edges, if it has any.</param>
internal sealed record Breakdown(string Name, double[]? Bands)
{
    public static Breakdown Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        if (colon < 0)
            return new(text.Trim(), Bands: null);

        var edges = text[(colon + 1)..]
            .Split(',')
            .Select(edge => NumberReader.Parse(edge.Trim()) ?? double.NaN)
            .ToArray();
        if (edges.All(double.IsNaN))
            return new(text.Trim(), Bands: null);

        var ascend =
            edges.All(double.IsFinite)
            && edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second);
        return ascend && edges.Length <= Limits.LevelsPerFactor
            ? new(text[..colon].Trim(), edges)
            : throw LapseException.Usage(
                $"'{text}' is not understood. Give the lower edges of up to "
                    + $"{Limits.LevelsPerFactor} bands in ascending order, like age:0,30,50."
            );
    }
}

/// <summary>One entry of <see cref="Query.Where"/>.</summary>
/// <param name="Comparison">=, !=, &lt;, &lt;=, &gt; or &gt;=.</param>
internal sealed partial record Condition(string Name, string Comparison, string Value)
{
    // Beyond any amount, and still a plain number in SQL.
    private const double Furthest = 1e15;

    public bool IsNegated => Comparison == "!=";

    /// <summary>
    /// Any of which will do. The whole text is one too, since a level may hold a comma.
    /// </summary>
    public string[] Values =>
        [
            .. Value
                .Split(',')
                .Prepend(Value)
                .Select(LevelText.Tidy)
                .Distinct(StringComparer.OrdinalIgnoreCase),
        ];

    /// <summary>Whether it is a comparison or a range, and not a list of values.</summary>
    public bool IsRange =>
        Comparison is not ("=" or "!=") || Value.Contains("..", StringComparison.Ordinal);

    public static Condition Parse(string text) =>
        Form().Match(text) is { Success: true, Groups: var parts }
            ? new(parts[1].Value.Trim(), parts[2].Value, parts[3].Value.Trim())
            : throw LapseException.Usage(
                $"'{text}' is not understood. Write a condition like region=north, "
                    + "region=north,south, age<35 or age=18..34."
            );

    /// <summary>
    /// The numbers that it takes in: from the first up to, but not including, the second.
    /// </summary>
    /// <param name="read">Null for text that is no value of the column.</param>
    public (double From, double Until) Range(Func<string, double?> read)
    {
        double Number(string text) =>
            read(text.Trim())
            ?? throw LapseException.Usage(
                $"'{text}' in {Name}{Comparison}{Value} is not a value that {Name} can be "
                    + "compared with."
            );

        var ends = Value.Split("..", 2);
        return Comparison switch
        {
            "<" => (-Furthest, Number(Value)),
            "<=" => (-Furthest, Math.BitIncrement(Number(Value))),
            ">" => (Math.BitIncrement(Number(Value)), Furthest),
            ">=" => (Number(Value), Furthest),
            _ => (Number(ends[0]), Math.BitIncrement(Number(ends[^1]))),
        };
    }

    [GeneratedRegex("^(.+?)(!=|<=|>=|=|<|>)(.+)$", RegexOptions.Singleline)]
    private static partial Regex Form();
}
