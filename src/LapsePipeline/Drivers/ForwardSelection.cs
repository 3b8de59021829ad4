using LapsePipeline.Settings;

namespace LapsePipeline.Drivers;

/// <summary>Adds the column that gains most, again and again, until none gains enough.</summary>
internal sealed class ForwardSelection
{
    // Numbers are taken as codes only if that gains this many times what bands do.
    private const double CodesMustGain = 2;

    private readonly CrossValidation _model;
    private readonly CancellationToken _cancellation;
    private readonly int _candidates;
    private readonly int _lapses;
    private readonly List<Trial> _chosen = [];
    private readonly List<RankedColumn> _copies = [];
    private readonly List<Trial> _rest;

    /// <param name="columns">The codings of each column, bands first.</param>
    public ForwardSelection(
        Life[] lives,
        List<CodedColumn[]> columns,
        CancellationToken cancellation
    )
    {
        _model = new CrossValidation(lives, cancellation);
        _cancellation = cancellation;
        _candidates = columns.Sum(codings => codings.Length);
        _lapses = lives.Count(life => life.HasLapsed);

        _rest = TryAll(columns);
        while (_rest.Find(trial => FindingOf(trial) == Finding.Driver) is { } best)
        {
            _chosen.Add(best with { Gain = _model.Add(best.Coding) });
            var others = _rest.Where(trial => trial != best).Select(trial => trial.Codings);
            _rest = TryAll(WithoutCopies(others, best.Coding));
        }
    }

    public List<FactorSettings> Factors() => _chosen.ConvertAll(trial => trial.Coding.Factor());

    public List<RankedColumn> Ranking()
    {
        var drivers = _chosen.Select(trial => new RankedColumn(trial.Header, Finding.Driver)
        {
            Gain = trial.Gain,
            Levels = _model.Effects(trial.Coding),
        });
        var rest = _rest.Select(trial => new RankedColumn(trial.Header, FindingOf(trial))
        {
            Gain = trial.Gain,
        });
        return [.. drivers, .. rest, .. _copies];
    }

    private Finding FindingOf(Trial trial) => trial.Gain.Judge(_candidates, _lapses);

    private List<CodedColumn[]> WithoutCopies(
        IEnumerable<CodedColumn[]> columns,
        CodedColumn driver
    )
    {
        var isCopy = columns.ToLookup(codings =>
            codings.All(coding => DuplicateColumns.Repeats(coding, driver))
        );
        foreach (var header in isCopy[true].Select(codings => codings[0].Column.Header))
            _copies.Add(new RankedColumn(header, Finding.Copy) { CopyOf = driver.Column.Header });
        return [.. isCopy[false]];
    }

    /// <returns>The greatest gain first.</returns>
    private List<Trial> TryAll(List<CodedColumn[]> columns)
    {
        var trials = new Trial[columns.Count];
        Parallelism.For(columns.Count, index => trials[index] = Try(columns[index]), _cancellation);
        return [.. trials.OrderByDescending(trial => trial.Gain.Value)];
    }

    private Trial Try(CodedColumn[] codings)
    {
        var trials = Array.ConvertAll(codings, coding => new Trial(
            codings,
            coding,
            _model.Try(coding)
        ));
        var asCodes = trials[^1];
        var areCodes =
            FindingOf(asCodes) == Finding.Driver
            && asCodes.Gain.Value > CodesMustGain * trials[0].Gain.Value;
        return areCodes ? asCodes : trials[0];
    }

    /// <param name="Coding">The better of the column's codings.</param>
    private sealed record Trial(CodedColumn[] Codings, CodedColumn Coding, Gain Gain)
    {
        public string Header => Coding.Column.Header;
    }
}
