using System.IO.Hashing;
using System.Text;
using LapsePipeline.Grouping;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Results;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Predicting;

/// <summary>A prediction as cells of CSV, or a note that says why there is none.</summary>
/// <param name="Leading">Every cell but the last, which is the present value, in UTF-8.</param>
/// <param name="Value">
/// Of an amount of 1, until <see cref="OfAmount"/> gives it the policy's own.
/// </param>
internal readonly record struct Score(byte[] Leading, double? Value, bool IsScored)
{
    private static readonly RowMap Map = RowMap.For(typeof(Prediction));

    public static string[] Columns => Map.Columns;

    public static Score Of(Prediction prediction) =>
        new(
            CellsOf(Map.Values(prediction)[..^1]),
            prediction.PresentValue,
            IsScored: prediction.LapseProbability is not null
        );

    public static Score NoteAlone(string note) =>
        new(
            CellsOf(Columns[..^1].Select(column => column == "note" ? note : null)),
            Value: null,
            IsScored: false
        );

    /// <param name="amount">NaN if it is not known.</param>
    public Score OfAmount(double amount) =>
        this with
        {
            Value = double.IsNaN(amount) ? null : amount * Value,
        };

    private static byte[] CellsOf(IEnumerable<object?> values) =>
        Encoding.UTF8.GetBytes(Csv.Line(values));
}

/// <summary>Scores the policies of an extract, each as it stood at the run's cut-off.</summary>
internal sealed class PolicyScorer
{
    private const int MostScoresRemembered = 100_000;

    private static readonly Score NotInForce = Score.NoteAlone("not in force at the cut-off");

    private readonly Predictor _predictor;

    private readonly Dictionary<string, int> _slotOfFactor;
    private readonly string[] _values;

    // Most books repeat a few hundred combinations of values, so each is looked into once.
    private readonly Dictionary<UInt128, Standing> _standingOfValues = [];
    private readonly Dictionary<(SegmentPredictor, string, string), Standing> _standings = [];
    private readonly bool _goesByEntry;
    private int _remembered;

    public PolicyScorer(Predictor predictor)
    {
        var factors = FactorValues.FactorsOf(predictor.Plan);
        _predictor = predictor;

        // The month and the year of entry come after the study's own factors.
        var plan = predictor.Plan;
        var inUse = plan.Models.SelectMany(model => model.Factors).Concat(plan.BasisFactors ?? []);
        _goesByEntry = inUse.Any(factor => factor >= plan.Factors.Length);
        _values = new string[factors.Length];
        _slotOfFactor = factors
            .Index()
            .ToDictionary(factor => factor.Item.Name, factor => factor.Index);
    }

    private DurationClock Clock => _predictor.Plan.Clock;

    /// <param name="record">With the columns that <see cref="FactorValues"/> writes.</param>
    public Score ScoreOf(PolicyRecord record)
    {
        var policy = record.Read(out var columns);
        var status =
            policy.Status == PolicyStatus.NeverStarted ? policy.Status : Clock.StatusOf(policy);
        if (status is not (PolicyStatus.InForce or PolicyStatus.LastSeen))
            return NotInForce;

        if (_remembered > MostScoresRemembered)
            Forget();

        var standing = StandingOf(columns, policy.Inception);
        var lastSeen = status == PolicyStatus.LastSeen || !Clock.HasDates ? policy.Exit : 0;
        var days = (long)policy.Inception * Days.Count + lastSeen;
        if (!standing.Scores.TryGetValue(days, out var score))
        {
            standing.Scores[days] = score = ScoreOf(standing, MonthsAheadOf(policy, status));
            _remembered++;
        }

        return score.OfAmount(policy.Amount);
    }

    private static string EntryPeriod(string factor, int inception) =>
        Days.ToDate(inception).ToString(factor == FactorSettings.EntryYear ? "yyyy" : "yyyy-MM");

    // A duration is stored in whole days. A day short of an anniversary must not be rounded up to
    // it.
    private static double AsWritten(double months) =>
        Math.Round(months, digits: 1) is var rounded && !double.IsInteger(rounded)
            ? rounded
            : months;

    private Standing StandingOf(ReadOnlySpan<byte> columns, int inception)
    {
        var digest = XxHash128.HashToUInt128(
            columns,
            seed: _goesByEntry ? Days.Month(inception) : 0
        );
        if (_standingOfValues.TryGetValue(digest, out var known))
            return known;

        _remembered++;
        for (var slot = 0; slot < _values.Length; slot++)
        {
            PolicyRecord.TakeColumn(ref columns, out var text);
            _values[slot] = Encoding.UTF8.GetString(text);
        }

        return _standingOfValues[digest] = StandingOfValues(inception);
    }

    private Standing StandingOfValues(int inception)
    {
        string ValueOf(string name) =>
            _slotOfFactor.TryGetValue(name, out var slot)
                ? _values[slot]
                : EntryPeriod(name, inception);

        var segment = _predictor.ForPolicy(ValueOf);
        var group = _predictor.Labels.GroupOf(segment.Model.Plan.Factors, ValueOf);
        var column = segment.Outlook.ColumnOf(_predictor.Labels, ValueOf);
        _standings.TryAdd((segment, group, column), new Standing(segment, group, column));
        return _standings[(segment, group, column)];
    }

    private void Forget()
    {
        _standingOfValues.Clear();
        _standings.Clear();
        _remembered = 0;
    }

    private static Score ScoreOf(Standing standing, MonthsAhead ahead)
    {
        var outlook = standing.Segment.Outlook.Of(standing.ColumnOfBasis, ahead.From);
        var prediction = standing.Segment.OfPolicy(standing.Group, ahead) with
        {
            ExpectedYears = outlook?.ExpectedYears,
            PresentValue = outlook?.ValueOfOne,
        };
        return Score.Of(prediction);
    }

    // A policy that was last seen some time ago is scored as it stood then.
    private MonthsAhead MonthsAheadOf(in Policy policy, PolicyStatus status)
    {
        var months = _predictor.Months;
        if (!Clock.HasDates)
            return MonthsAhead.FromDuration(AsWritten(Undated.MonthsIn(policy.Exit)), months);
        if (policy.Inception > Clock.CutOff)
            return MonthsAhead.FromDuration(0, months);

        var lastDay = status == PolicyStatus.LastSeen ? policy.Exit - 1 + Clock.Lag : Clock.CutOff;
        return MonthsAhead.After(lastDay, months, Clock.EntryOn(policy.Inception), Clock);
    }

    /// <summary>
    /// Where a policy's values put it: all that its score depends on, apart from time.
    /// </summary>
    private sealed record Standing(SegmentPredictor Segment, string Group, string ColumnOfBasis)
    {
        /// <summary>
        /// By the day of inception, and the day when last seen. Such policies score alike.
        /// </summary>
        public Dictionary<long, Score> Scores { get; } = [];
    }
}
