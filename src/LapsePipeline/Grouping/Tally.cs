using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>What became of a policy in a run. Stored in run_policies under its snake_case name.</summary>
internal enum PolicyOutcome
{
    Analysed,
    AfterCutOff,
    NoCompleteInterval,
    LeftBeforeObservation,

    /// <summary>A warehouse row that a load would have set aside.</summary>
    Rejected,
}

/// <summary>Counts policies into risk cells. Every source feeds it the same way, and nothing after it sees a single policy.</summary>
internal sealed class Tally
{
    private readonly FollowUp[] _followUps;
    private readonly Node _root = new();
    private readonly YearMarks?[] _marks = new YearMarks?[Days.Count];

    public Tally(StudyPlan plan, bool hasAmounts, params FollowUp[] followUps)
    {
        (Plan, Clock, _followUps) = (plan, plan.Clock, followUps);
        Shape = new TallyShape(Clock.CutOff, followUps.Length, hasAmounts, plan.Uses(FactorSettings.EntryMonth) ? 1 : 12);
        Coders = [.. plan.SegmentColumns.Select(column => new LevelCoder(column, isSegment: true)), .. plan.Factors.Select(factor => new LevelCoder(factor, isSegment: false))];
    }

    private Tally(Tally parent) => (Plan, Clock, _followUps, Shape, Coders) = (parent.Plan, parent.Clock, parent._followUps, parent.Shape, parent.Coders);

    public StudyPlan Plan { get; }

    public DurationClock Clock { get; }

    public TallyShape Shape { get; }

    public IReadOnlyList<FollowUp> FollowUps => _followUps;

    /// <summary>The segment columns, then the factors.</summary>
    public LevelCoder[] Coders { get; }

    public List<RiskCell> Cells { get; } = [];

    public long[] Outcomes { get; } = new long[Enum.GetValues<PolicyOutcome>().Length];

    public long WithoutAmount { get; set; }

    public List<Warning> Warnings { get; } = [];

    public IEnumerable<Warning> AllWarnings() => Warnings.Concat(Coders.SelectMany(coder => coder.Warnings()).Distinct())
        .Concat(WithoutAmount == 0 ? [] : [new Warning("missing_amount", $"{WithoutAmount:N0} policies have no amount. They count as 0 in every figure by amount.")]);

    /// <summary>An empty tally with the same codes, for another thread to fill and this one to <see cref="Absorb"/>.</summary>
    public Tally Fork() => new(this);

    public void Absorb(Tally fork)
    {
        foreach (var cell in fork.Cells) CellFor(cell.Codes).Absorb(cell);
        for (var i = 0; i < Outcomes.Length; i++) Outcomes[i] += fork.Outcomes[i];
        WithoutAmount += fork.WithoutAmount;
    }

    /// <summary>Whether a policy is in the study's period. If not it is counted here, and its values never become levels.</summary>
    public bool Admits(in Policy policy)
    {
        if (policy.Inception > Clock.CutOff) Outcomes[(int)PolicyOutcome.AfterCutOff] += policy.Count;
        return policy.Inception <= Clock.CutOff && policy.Count > 0;
    }

    public RiskCell CellFor(ReadOnlySpan<int> codes)
    {
        var node = _root;
        foreach (var code in codes)
        {
            if (code >= node.Children.Length) Array.Resize(ref node.Children, code * 2 + 2);
            node = node.Children[code] ??= new Node();
        }

        return node.Cell ??= NewCell(codes.ToArray());
    }

    /// <param name="squares">The sum of the squared amounts, where a row stands for policies of different sizes.</param>
    public void Add(RiskCell cell, in Policy policy, double? squares = null)
    {
        var entry = Clock.EntryOn(policy.Inception);
        var month = cell.For(entry.Month);
        var status = policy.Exit > Clock.CutOff ? PolicyStatus.InForce : policy.Status;
        var amount = double.IsNaN(policy.Amount) ? 0 : policy.Amount;
        if (Shape.HasAmounts && double.IsNaN(policy.Amount)) WithoutAmount += policy.Count;

        Outcomes[(int)AddToLifeTable(month, entry, status, policy)] += policy.Count;
        AddExposure(month.Exposure, entry, status, policy.Exit, new Weight(policy.Count, amount, squares ?? (amount == 0 ? 0 : amount * amount / policy.Count)));
        if (status == PolicyStatus.InForce) month.InForce = (month.InForce.Policies + policy.Count, month.InForce.Months + policy.Count * entry.Duration, month.InForce.Amount + amount);

        for (var i = 0; i < _followUps.Length; i++)
        {
            var window = _followUps[i];
            if (policy.Inception > window.Since || (policy.Status != PolicyStatus.InForce && policy.Exit <= window.Since)) continue;
            month.Followed[i].Policies += policy.Count;
            if (policy.Status == PolicyStatus.Lapsed && policy.Exit <= window.Until) month.Followed[i].Lapses += policy.Count;
        }
    }

    // An interval counts only when it was observable from start to end, so an exit past the horizon is left out with the survivors there.
    private PolicyOutcome AddToLifeTable(EntryMonth month, Entry entry, PolicyStatus status, in Policy policy)
    {
        if (entry.First >= entry.Horizon) return PolicyOutcome.NoCompleteInterval;
        var interval = status == PolicyStatus.InForce ? entry.Horizon : Clock.IntervalOf(entry, policy.Exit);
        if (interval < entry.First) return PolicyOutcome.LeftBeforeObservation;

        var cohort = month.CohortFor(entry.First, entry.Horizon);
        cohort.Policies += policy.Count;
        if (interval < entry.Horizon) cohort.AddExit(interval, status, policy.Count);
        return PolicyOutcome.Analysed;
    }

    private void AddExposure(Exposure exposure, Entry entry, PolicyStatus status, int exit, in Weight weight)
    {
        if ((status == PolicyStatus.InForce ? Clock.CutOff : exit) < Clock.ObservationStart) return;
        var marks = _marks[entry.Start] ??= new YearMarks(entry.Start, Clock);
        var firstHalf = marks.CutOff.FirstHalf;
        if (status == PolicyStatus.InForce) exposure.AddUpTo(marks.CutOff, weight);
        else if (status == PolicyStatus.OtherExit) exposure.AddUpTo(Moment.At(entry.Start, exit + 1, firstHalf), weight);
        else
        {
            var last = Clock.LastDay(entry, exit);
            if (last < Clock.ObservationStart) return;
            exposure.AddLapse(Days.MonthsBetween(entry.Start, last) / 12 + Days.Year(last) - Days.Year(entry.Start), firstHalf, weight);
        }

        if (marks.ObservationStart is { } unobserved) exposure.AddUpTo(unobserved, weight * -1);
    }

    private RiskCell NewCell(int[] codes)
    {
        if (Cells.Count == Limits.RiskCells)
            throw LapseException.Usage($"Study.SegmentBy and Study.Factors give more than {Limits.RiskCells:N0} combinations, which is the limit. Use fewer factors or wider bands.");
        Cells.Add(new RiskCell(codes, Shape));
        return Cells[^1];
    }

    private sealed class Node
    {
        public Node?[] Children = [];
        public RiskCell? Cell;
    }

    private sealed class YearMarks(int start, DurationClock clock)
    {
        public readonly Moment CutOff = Moment.At(start, clock.CutOff + 1, Moment.FirstHalfOf(start));
        public readonly Moment? ObservationStart = start < clock.ObservationStart ? Moment.At(start, clock.ObservationStart, Moment.FirstHalfOf(start)) : null;
    }
}
