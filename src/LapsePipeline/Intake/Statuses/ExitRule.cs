using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Rejects;

namespace LapsePipeline.Intake.Statuses;

/// <summary>
/// What a status and the exit dates say together. Files and warehouses share this rule.
/// </summary>
internal static class ExitRule
{
    /// <param name="stated">Null where there is no status column: then the dates decide.</param>
    /// <param name="lapse">A day, or one of <see cref="DateReader"/>'s None and Unreadable.</param>
    /// <param name="otherExit">Likewise.</param>
    public static (PolicyStatus Status, int Exit, RejectReason? Problem) Apply(
        PolicyStatus? stated,
        int inception,
        int lapse,
        int otherExit
    )
    {
        var hasBadDate = lapse == DateReader.Unreadable || otherExit == DateReader.Unreadable;
        if (stated is null && hasBadDate)
            return (PolicyStatus.Lapsed, DateReader.Unreadable, RejectReason.BadExitDate);

        var status = stated ?? StatusFromDates(lapse, otherExit);
        if (status is PolicyStatus.InForce or PolicyStatus.NeverStarted)
            return (status, Exit: 0, Problem: null);

        // Many extracts have one column for the dates of all exits, deaths included.
        var hasOwnDate = status == PolicyStatus.OtherExit && otherExit != DateReader.None;
        var exit = hasOwnDate ? otherExit : lapse;
        return (status, exit, ProblemWith(exit, inception));
    }

    // The earlier date decides, and a lapse wins a tie.
    private static PolicyStatus StatusFromDates(int lapse, int otherExit)
    {
        if (otherExit >= 0 && (lapse < 0 || otherExit < lapse))
            return PolicyStatus.OtherExit;

        return lapse >= 0 ? PolicyStatus.Lapsed : PolicyStatus.InForce;
    }

    private static RejectReason? ProblemWith(int exit, int inception) =>
        exit switch
        {
            DateReader.Unreadable => RejectReason.BadExitDate,
            DateReader.None => RejectReason.ExitWithoutDate,
            _ when exit < inception => RejectReason.ExitBeforeInception,
            _ => null,
        };
}
