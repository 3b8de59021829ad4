using LapsePipeline.Grouping.Counting;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;

namespace LapsePipeline.Grouping;

/// <summary>
/// Sorts policies into risk cells. Every source feeds it the same way. A cell counts its policies a
/// batch at a time, and the last batch only when <see cref="CellTally.CountAfresh"/> is called.
/// </summary>
internal sealed class Tally
{
    private const int BytesOfAllBatches = 20 << 20;

    private readonly FollowUp[] _followUps;
    private readonly CellIndex _index;
    private int _bytesOfEachBatch;

    public Tally(StudyPlan plan, bool hasAmounts, params FollowUp[] followUps)
        : this(
            plan,
            hasAmounts,
            followUps,
            plan.NewCoders(),
            new BatchCounter(plan.Clock, followUps, plan.HasChangingFactors)
        ) { }

    private Tally(
        StudyPlan plan,
        bool hasAmounts,
        FollowUp[] followUps,
        LevelCoder[] coders,
        BatchCounter counter
    )
    {
        Plan = plan;
        Clock = plan.Clock;
        HasAmounts = hasAmounts;
        Coders = coders;
        Counter = counter;
        _followUps = followUps;
        _index = new CellIndex(counter);
    }

    public StudyPlan Plan { get; }

    public DurationClock Clock { get; }

    public bool HasAmounts { get; }

    public BatchCounter Counter { get; }

    public IReadOnlyList<FollowUp> FollowUps => _followUps;

    /// <summary>The segment columns, then the factors.</summary>
    public LevelCoder[] Coders { get; }

    public IReadOnlyList<CodedCell> Cells => _index.Cells;

    /// <summary>
    /// The policies with each outcome. All that were admitted count as analysed, until
    /// <see cref="PolicyOutcomes"/> tells them apart.
    /// </summary>
    public long[] Outcomes { get; } = new long[Enum.GetValues<PolicyOutcome>().Length];

    public long WithoutAmount { get; set; }

    /// <summary>What the source had to say while it fed the tally.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>It is blind to the lapses that any of these missed. The earliest comes first.</summary>
    public Viewpoint[] Viewpoints { get; init; } = [];

    /// <summary>Null if the source cannot tell when its lapses were reported.</summary>
    public LateReports? LateReports { get; set; }

    /// <summary>One that counts slices of time, and nothing else.</summary>
    public static Tally OfSlices(
        StudyPlan plan,
        bool hasAmounts,
        SliceCounter slicer,
        LevelCoder[] coders
    ) =>
        new(
            plan,
            hasAmounts,
            followUps: [],
            coders,
            new BatchCounter(plan.Clock, [], plan.HasChangingFactors)
            {
                Slicer = slicer,
                CountsCohorts = false,
            }
        );

    /// <summary>Plans a study at a cut-off, and counts a source's policies for it.</summary>
    public static Tally Count(
        IPolicySource source,
        RunSettings settings,
        DateOnly cutOff,
        FollowUp[] followUps,
        CancellationToken cancellation,
        Viewpoint? viewpoint = null
    )
    {
        var warnings = new List<Warning>();
        var factors = source.ResolveFactors(settings.Study, cutOff, warnings, cancellation);
        var tally = new Tally(
            new StudyPlan(settings.For(source.HasDates), factors, cutOff),
            source.HasAmounts,
            followUps
        )
        {
            Viewpoints = viewpoint is null ? [] : [viewpoint],
        };
        tally.Warnings.AddRange([.. source.LoadWarnings, .. warnings]);
        source.Feed(tally, cancellation);
        return tally;
    }

    public List<Warning> AllWarnings()
    {
        List<Warning> all =
        [
            .. Warnings,
            .. Coders.SelectMany(coder => coder.Warnings()).Distinct(),
        ];
        if (WithoutAmount > 0)
        {
            var message =
                $"{WithoutAmount:N0} policies have no amount. "
                + "They count as 0 in every figure by amount.";
            all.Add(new Warning("missing_amount", message));
        }

        return all;
    }

    /// <summary>An empty tally with the same codes, for another thread to fill.</summary>
    public Tally Fork() =>
        new(Plan, HasAmounts, _followUps, Coders, Counter) { Viewpoints = Viewpoints };

    public void Absorb(Tally fork)
    {
        foreach (var cell in fork.Cells)
            CellFor(cell.Codes).Absorb(cell.Tally);
        for (var outcome = 0; outcome < Outcomes.Length; outcome++)
            Outcomes[outcome] += fork.Outcomes[outcome];
        WithoutAmount += fork.WithoutAmount;
    }

    /// <summary>
    /// Whether a policy is in the study's period. If not it is counted here, and its values never
    /// become levels.
    /// </summary>
    public bool Admits(in Policy policy)
    {
        var hasStarted = policy.Status != PolicyStatus.NeverStarted;
        if (hasStarted && Math.Max(policy.Inception, policy.EntryDate - 1) <= Clock.CutOff)
            return policy.Count > 0;

        var outcome = hasStarted ? PolicyOutcome.AfterCutOff : PolicyOutcome.NeverStarted;
        Outcomes[(int)outcome] += policy.Count;
        return false;
    }

    public CellTally CellFor(ReadOnlySpan<int> codes)
    {
        var cell = _index.For(codes);
        _bytesOfEachBatch = BytesOfAllBatches / Cells.Count;
        return cell;
    }

    /// <param name="episode">By default, the policy's whole life.</param>
    /// <param name="squares">The sum of the squared amounts, if the row's policies differ.</param>
    public void Add(
        CellTally cell,
        in Policy policy,
        Episode episode = default,
        double? squares = null
    )
    {
        cell.Add(policy, episode, WeightOf(policy, squares), _bytesOfEachBatch);
        if (!episode.IsLast)
            return;

        Outcomes[(int)PolicyOutcome.Analysed] += policy.Count;
        if (HasAmounts && double.IsNaN(policy.Amount))
            WithoutAmount += policy.Count;
    }

    private static Weight WeightOf(in Policy policy, double? squares)
    {
        if (double.IsNaN(policy.Amount))
            return new Weight(policy.Count, 0, squares ?? 0);
        return new Weight(
            policy.Count,
            policy.Amount,
            squares ?? policy.Amount * policy.Amount / policy.Count
        );
    }
}
