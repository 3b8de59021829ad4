using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Results;

namespace LapsePipeline.Reporting.Summaries;

/// <param name="Why">To follow the number, as in "12 never taken up".</param>
internal sealed record PoliciesLeftOut(long Policies, string Why);

/// <summary>
/// What became of every policy, for a reader. run_policies goes by the study's intervals, and a
/// policy that filled none of those may still have filled some months.
/// </summary>
/// <param name="Analysed">Those observed through an interval.</param>
/// <param name="ByMonthOnly">Those in the monthly tables and the flexible model alone.</param>
internal sealed record PolicyAccount(long Analysed, long ByMonthOnly, List<PoliciesLeftOut> LeftOut)
{
    public const string InMonthsOnly =
        "counted month by month, though observed for no whole interval";

    private static readonly string[] WithoutInterval =
    [
        "no_complete_interval",
        "left_before_observation",
    ];

    public long Total => Analysed + ByMonthOnly + LeftOut.Sum(part => part.Policies);

    /// <param name="outcomes">The first is of the policies analysed.</param>
    public static PolicyAccount Of(
        IReadOnlyList<PolicyCountRow> outcomes,
        ResultStore store,
        long runId
    )
    {
        var analysed = outcomes[0].Policies;
        var byMonth = store.Rows<ObservedLifetimeRow>(
            runId,
            Segment.All,
            riskGroup: GroupedBook.Baseline
        );
        var byMonthOnly = byMonth is [var everyone] ? Math.Max(0, everyone.Policies - analysed) : 0;

        var others = outcomes.Skip(1).ToList();
        if (byMonthOnly == 0)
            return new PolicyAccount(analysed, 0, others.ConvertAll(Explained));

        var byKind = others.ToLookup(row => WithoutInterval.Contains(row.Outcome));
        var withoutMonth = byKind[true].Sum(row => row.Policies) - byMonthOnly;
        List<PoliciesLeftOut> leftOut = [.. byKind[false].Select(Explained)];
        if (withoutMonth > 0)
            leftOut.Add(new PoliciesLeftOut(withoutMonth, "not observed for a whole month"));
        return new PolicyAccount(analysed, byMonthOnly, leftOut);
    }

    public string Sentence()
    {
        var analysed =
            Analysed == 0 ? "No policy could be analysed" : $"{Analysed:N0} policies analysed";
        var reasons = string.Join("; ", LeftOut.Select(part => $"{part.Policies:N0} {part.Why}"));
        var leftOut =
            LeftOut.Count == 0
                ? "none left out"
                : $"{LeftOut.Sum(part => part.Policies):N0} left out: {reasons}";
        if (ByMonthOnly == 0)
            return $"{analysed}, {leftOut}.";

        return Analysed == 0
            ? $"{ByMonthOnly:N0} policies {InMonthsOnly}, {leftOut}."
            : $"{analysed}, {ByMonthOnly:N0} more counted by month only, {leftOut}.";
    }

    private static PoliciesLeftOut Explained(PolicyCountRow row) =>
        new(
            row.Policies,
            row.Outcome switch
            {
                "after_cut_off" => "began after the cut-off",
                "no_complete_interval" => "not observable for a whole interval",
                "left_before_observation" => "left before their first observed interval",
                "never_started" => "never taken up",
                _ => "rejected",
            }
        );
}
