using LapsePipeline.Survival;

namespace LapsePipeline.Drivers;

/// <summary>A rise in the log-likelihood of policies that were held out of the fit.</summary>
internal readonly record struct Gain(double Value, double StandardError)
{
    private const double FalseAlarms = 0.05;
    private const double StandardErrors = 2;

    // A column that parts the book in halves whose rates differ by 9% gains about this.
    private const double LeastForEachLapse = 0.001;

    /// <summary>From the sum of the policies' own gains, and of their squares.</summary>
    public static Gain Of(double sum, double squares, int policies) =>
        new(sum, Math.Sqrt(Math.Max(0, squares - sum * sum / policies)));

    /// <summary>
    /// Noise gives a held-out likelihood ratio above k less than once in k times, by Markov's
    /// inequality, and Bonferroni's allows for the best of several.
    /// </summary>
    public Finding Judge(int candidates, int lapses)
    {
        var chance = Math.Max(Math.Log(candidates / FalseAlarms), StandardErrors * StandardError);
        if (!(Value > chance))
            return Finding.Chance;
        return Value < LeastForEachLapse * lapses ? Finding.Slight : Finding.Driver;
    }
}

/// <summary>One model for each fold of the policies, fitted to the other folds.</summary>
internal sealed class CrossValidation
{
    private const int Folds = 5;

    private readonly Life[] _lives;
    private readonly byte[] _foldOf;
    private readonly AdditiveHazard[] _models;
    private readonly CancellationToken _cancellation;

    public CrossValidation(Life[] lives, CancellationToken cancellation)
    {
        _lives = lives;
        _cancellation = cancellation;
        _foldOf = [.. Enumerable.Range(0, lives.Length).Select(FoldOf)];
        _models = new AdditiveHazard[Folds];
        var atRisk = Array.ConvertAll(lives, life => life.AtRisk);
        for (var fold = 0; fold < Folds; fold++)
            _models[fold] = new AdditiveHazard(atRisk, policy => _foldOf[policy] == fold);
    }

    /// <summary>What a column gains with the rest of each model held as it is.</summary>
    public Gain Try(CodedColumn column)
    {
        var ratios = Array.ConvertAll(_models, model => model.Totals(column.Term).Ratios());

        double GainOf(int policy)
        {
            var ratio = ratios[_foldOf[policy]][column.Codes[policy]];
            var ofLapse = _lives[policy].HasLapsed ? Math.Log(ratio) : 0;
            return ofLapse - (ratio - 1) * ModelWithout(policy).Expected(policy);
        }

        return Total(GainOf);
    }

    /// <summary>Adds a column, and gives what it gains once everything is fitted again.</summary>
    public Gain Add(CodedColumn column)
    {
        double[] before = [.. Enumerable.Range(0, _lives.Length).Select(LogLikelihood)];
        Parallelism.For(Folds, fold => _models[fold].Add(column.Term), _cancellation);
        return Total(policy => LogLikelihood(policy) - before[policy]);
    }

    /// <summary>The levels of an added column, with their ratios averaged over folds.</summary>
    public List<LevelEffect> Effects(CodedColumn column)
    {
        double Ratio(int code) => _models.Average(model => model.RatiosOf(column.Term)[code]);

        var lapses = new int[column.Policies.Length];
        for (var policy = 0; policy < _lives.Length; policy++)
            lapses[column.Codes[policy]] += _lives[policy].HasLapsed ? 1 : 0;

        var commonest = column.CodesInUse.MaxBy(code => column.Policies[code]);
        var effects = column.CodesInUse.Select(code => new LevelEffect(
            column.Label(code),
            Policies: column.Policies[code],
            Lapses: lapses[code],
            RelativeRate: Ratio(code) / Ratio(commonest)
        ));
        return [.. effects];
    }

    // At random, since folds that shared a row's policies evenly would repeat each other's noise.
    private static byte FoldOf(int policy) => (byte)(KeyedRandom.Of(policy) * Folds);

    private AdditiveHazard ModelWithout(int policy) => _models[_foldOf[policy]];

    private double LogLikelihood(int policy) => ModelWithout(policy).LogLikelihood(policy);

    private Gain Total(Func<int, double> gainOf)
    {
        var sum = 0.0;
        var squares = 0.0;
        for (var policy = 0; policy < _lives.Length; policy++)
        {
            var gain = gainOf(policy);
            sum += gain;
            squares += gain * gain;
        }

        return Gain.Of(sum, squares, _lives.Length);
    }
}
