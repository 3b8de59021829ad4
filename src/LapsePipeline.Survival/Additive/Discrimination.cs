namespace LapsePipeline.Survival;

/// <summary>Some policies' predicted chance of lapse, and whether they did.</summary>
public readonly record struct RankedOutcome(double Chance, bool HasLapsed, double Policies = 1);

/// <summary>The policies that share a tenth of a ranking.</summary>
public sealed record Tenth(double Policies, double ExpectedLapses, double ActualLapses);

/// <summary>How well some chances set the policies that lapsed apart from the rest.</summary>
/// <param name="Auc">
/// The chance that a policy which lapsed ranked above one that did not. A tie counts half.
/// </param>
/// <param name="Tenths">The likeliest to lapse first. Ties are shared between them.</param>
public sealed record Discrimination(Estimate Auc, IReadOnlyList<Tenth> Tenths)
{
    private const int Parts = 10;

    /// <summary>Null unless some lapsed and some did not.</summary>
    public static Discrimination? Of(IEnumerable<RankedOutcome> outcomes)
    {
        ArgumentNullException.ThrowIfNull(outcomes);
        var ties = outcomes
            .AggregateBy(
                outcome => outcome.Chance,
                default(Tie),
                (tie, outcome) => tie.With(outcome)
            )
            .OrderByDescending(tie => tie.Key)
            .Select(tie => tie.Value)
            .ToList();
        var lapsed = ties.Sum(tie => tie.Lapses);
        var stayed = ties.Sum(tie => tie.Policies) - lapsed;
        return lapsed > 0 && stayed > 0
            ? new(AucOf(ties, lapsed, stayed), TenthsOf(ties, lapsed + stayed))
            : null;
    }

    // The standard error is Hanley and McNeil's (1982).
    private static Estimate AucOf(List<Tie> ties, double lapsed, double stayed)
    {
        var (lapsedAbove, pairsInOrder) = (0.0, 0.0);
        foreach (var tie in ties)
        {
            pairsInOrder += (tie.Policies - tie.Lapses) * (lapsedAbove + tie.Lapses / 2);
            lapsedAbove += tie.Lapses;
        }

        var auc = pairsInOrder / (lapsed * stayed);
        var ofLapsed = (lapsed - 1) * (auc / (2 - auc) - auc * auc);
        var ofStayed = (stayed - 1) * (2 * auc * auc / (1 + auc) - auc * auc);
        var margin =
            Estimate.Z
            * Math.Sqrt(Math.Max(0, auc * (1 - auc) + ofLapsed + ofStayed) / (lapsed * stayed));
        return new Estimate(auc, Math.Max(0, auc - margin), Math.Min(1, auc + margin));
    }

    private static Tenth[] TenthsOf(List<Tie> ties, double policies)
    {
        var size = policies / Parts;
        var expected = new double[Parts];
        var actual = new double[Parts];
        var above = 0.0;
        foreach (var tie in ties.Where(tie => tie.Policies > 0))
        {
            for (
                var part = (int)(above / size);
                part < Parts && part * size < above + tie.Policies;
                part++
            )
            {
                var inPart =
                    Math.Min(above + tie.Policies, (part + 1) * size)
                    - Math.Max(above, part * size);
                expected[part] += tie.Expected * inPart / tie.Policies;
                actual[part] += tie.Lapses * inPart / tie.Policies;
            }

            above += tie.Policies;
        }

        return [.. expected.Zip(actual, (inTheory, inFact) => new Tenth(size, inTheory, inFact))];
    }

    private readonly record struct Tie(double Policies, double Expected, double Lapses)
    {
        public Tie With(RankedOutcome outcome) =>
            new(
                Policies + outcome.Policies,
                Expected + outcome.Policies * outcome.Chance,
                Lapses + (outcome.HasLapsed ? outcome.Policies : 0)
            );
    }
}
