namespace LapsePipeline.Survival;

/// <summary>A reported coefficient as weights on the effects. Null weights mean that it has no estimate.</summary>
internal sealed record Contrast(string Term, string Level, double[]? Weights);

/// <summary>The columns that belong to one term.</summary>
internal sealed record TermColumns(string Term, int[] Columns);

/// <summary>Effect coding of a model's terms over the levels that can be estimated. Every method shares it.</summary>
internal sealed class Design
{
    public const int MaxParameters = 400;

    private readonly IReadOnlyList<Factor> _factors;
    private readonly (string Name, (int Factor, bool IsTrend)[] Parts)[] _terms;
    private readonly LevelScreen _screen;

    public Design(SurvivalData data, ModelSpecification specification)
    {
        _factors = data.Factors;
        _terms = [.. specification.Terms.Select(Term.Parse).Select(term => (term.Name, term.Parts.Select(Resolve).ToArray()))];
        ShapeFactor = specification.ShapeBy is null ? null : Resolve(new TermPart(specification.ShapeBy, false)).Factor;

        var categorical = _terms.SelectMany(term => term.Parts).Where(part => !part.IsTrend).Select(part => part.Factor);
        _screen = new LevelScreen(data, [.. categorical.Concat(ShapeFactor is { } shape ? [shape] : []).Distinct()], ShapeFactor);

        var widths = _terms.Select(term => term.Parts.Aggregate(1L, (width, part) => width * (part.IsTrend ? 1 : Math.Max(0, Levels(part.Factor).Count - 1)))).ToArray();
        Parameters = widths.Sum() + (ShapeFactor is { } factor ? Levels(factor).Count : 1) + 1;
        if (Parameters > MaxParameters) return;

        var columns = new List<TermColumns>();
        for (var i = 0; i < _terms.Length; i++)
        {
            columns.Add(new TermColumns(_terms[i].Name, [.. Enumerable.Range(Width, (int)widths[i])]));
            Width += (int)widths[i];
        }

        Terms = columns;
    }

    /// <summary>The groups that the model is fitted to.</summary>
    public PooledGroup[] Groups => _screen.Kept;

    public IReadOnlyList<TermColumns> Terms { get; } = [];

    /// <summary>The number of effects. They come first in every method's parameters.</summary>
    public int Width { get; }

    public long Parameters { get; }

    public int? ShapeFactor { get; }

    public IReadOnlyList<Factor> Factors => _factors;

    /// <summary>Whether the model has terms, yet each is left with a single level and nothing to compare.</summary>
    public bool HasNoContrast => (_terms.Length > 0 || ShapeFactor is not null) && Parameters == 2;

    /// <summary>The levels of a factor that are in the fit.</summary>
    public List<int> Levels(int factor) => _screen.Levels[factor];

    public string? ReasonLeftOut(int[] levels) => _screen.ReasonLeftOut(levels);

    public double[] Effects(int[] levels)
    {
        var row = new double[Width];
        for (var i = 0; i < _terms.Length; i++)
            if (Terms[i].Columns.Length > 0) Product(_terms[i].Parts, part => Code(part, levels[part.Factor])).CopyTo(row, Terms[i].Columns[0]);
        return row;
    }

    /// <summary>One column for each level but the last, which is −1 in all of them.</summary>
    public double[] EffectCode(int factor, int level)
    {
        var levels = Levels(factor);
        var code = new double[levels.Count - 1];
        var position = levels.IndexOf(level);
        if (position == code.Length) Array.Fill(code, -1);
        else code[position] = 1;
        return code;
    }

    /// <summary>Every level of every term, the last one too.</summary>
    public IEnumerable<Contrast> Contrasts()
    {
        for (var i = 0; i < _terms.Length; i++)
        {
            var (name, parts) = _terms[i];
            foreach (var (label, levels) in Combinations(parts))
            {
                if (Terms[i].Columns.Length == 0 || parts.Any(part => !part.IsTrend && !Levels(part.Factor).Contains(levels[part.Factor])))
                {
                    yield return new Contrast(name, label, null);
                    continue;
                }

                var weights = new double[Width];
                Product(parts, part => part.IsTrend ? [1] : Code(part, levels[part.Factor])).CopyTo(weights, Terms[i].Columns[0]);
                yield return new Contrast(name, label, weights);
            }
        }
    }

    /// <summary>Why no method can estimate this design, or null.</summary>
    public string? Obstacle()
    {
        if (_screen.Obstacle is not null) return _screen.Obstacle;
        if (Parameters > MaxParameters) return $"The model has {Parameters} parameters and the limit is {MaxParameters}. Merge levels, or use a trend.";
        return EmptyInteractionCell() ?? Aliasing();
    }

    private string? EmptyInteractionCell()
    {
        foreach (var (name, parts) in _terms)
        {
            var crossed = parts.Where(part => !part.IsTrend).Select(part => part.Factor).ToArray();
            if (crossed.Length < 2) continue;
            var cells = Groups.ToLookup(group => string.Join(':', crossed.Select(factor => _factors[factor].Levels[group.Levels[factor]])));
            foreach (var (label, levels) in Combinations(parts))
                if (crossed.All(factor => Levels(factor).Contains(levels[factor])) && LevelScreen.Flaw([.. cells[label]]) is { } flaw)
                    return $"The combination {label} {flaw}, so the interaction {name} has no finite estimate. Merge levels or drop the interaction.";
        }

        return null;
    }

    private string? Aliasing()
    {
        var rows = Array.ConvertAll(Groups, group => Effects(group.Levels));
        var independent = Vectors.Independent([Array.ConvertAll(rows, _ => 1.0), .. Enumerable.Range(0, Width).Select(column => Array.ConvertAll(rows, row => row[column]))]);
        var aliased = Terms.FirstOrDefault(term => term.Columns.Any(column => !independent[column + 1]));
        if (aliased is null) return null;

        var earlier = Terms.TakeWhile(term => !ReferenceEquals(term, aliased)).Select(term => term.Term).ToList();
        return earlier.Count == 0
            ? $"The term {aliased.Term} does not vary among these policies, so its effect cannot be estimated."
            : $"The term {aliased.Term} says the same thing as {string.Join(" and ", earlier)} among these policies, so their effects cannot be told apart. Drop one of them.";
    }

    private List<(string Label, int[] Levels)> Combinations((int Factor, bool IsTrend)[] parts)
    {
        List<(string Label, int[] Levels)> combinations = [("", new int[_factors.Count])];
        var separator = "";
        foreach (var (factor, _) in parts.Where(part => !part.IsTrend))
        {
            combinations =
            [
                .. combinations.SelectMany(head => _factors[factor].Levels.Select((level, index) =>
                {
                    var levels = (int[])head.Levels.Clone();
                    levels[factor] = index;
                    return (head.Label + separator + level, levels);
                })),
            ];
            separator = ":";
        }

        return combinations;
    }

    private double[] Code((int Factor, bool IsTrend) part, int level) =>
        part.IsTrend && _factors[part.Factor].Values is { } values ? [values[level]] : EffectCode(part.Factor, level);

    private static double[] Product((int Factor, bool IsTrend)[] parts, Func<(int Factor, bool IsTrend), double[]> code) =>
        parts.Select(code).Aggregate((left, right) => [.. left.SelectMany(a => right.Select(b => a * b))]);

    private (int Factor, bool IsTrend) Resolve(TermPart part)
    {
        for (var i = 0; i < _factors.Count; i++)
        {
            if (_factors[i].Name != part.Factor) continue;
            if (part.IsTrend && _factors[i].Values is null) throw new ArgumentException($"trend({part.Factor}) needs a value for each level of the factor.");
            return (i, part.IsTrend);
        }

        throw new ArgumentException($"The data has no factor named '{part.Factor}'.");
    }
}
