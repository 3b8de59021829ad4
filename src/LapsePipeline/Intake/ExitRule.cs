namespace LapsePipeline.Intake;

/// <summary>What a status and the exit dates say together. Files and warehouses share this rule.</summary>
internal static class ExitRule
{
    /// <param name="stated">Null where there is no status column: then the earlier date decides, and a lapse wins a tie.</param>
    /// <param name="lapse">A day, or one of <see cref="DateReader"/>'s None and Unreadable.</param>
    public static (PolicyStatus Status, int Exit, RejectReason? Problem) Apply(PolicyStatus? stated, int inception, int lapse, int otherExit)
    {
        var (status, exit) = stated switch
        {
            PolicyStatus.InForce => (PolicyStatus.InForce, 0),
            PolicyStatus.Lapsed => (PolicyStatus.Lapsed, lapse),
            PolicyStatus.OtherExit => (PolicyStatus.OtherExit, otherExit == DateReader.None ? lapse : otherExit),
            _ when lapse == DateReader.Unreadable || otherExit == DateReader.Unreadable => (PolicyStatus.Lapsed, DateReader.Unreadable),
            _ when otherExit >= 0 && (lapse < 0 || otherExit < lapse) => (PolicyStatus.OtherExit, otherExit),
            _ => lapse >= 0 ? (PolicyStatus.Lapsed, lapse) : (PolicyStatus.InForce, 0),
        };
        RejectReason? problem = status == PolicyStatus.InForce ? null : exit switch
        {
            DateReader.Unreadable => RejectReason.BadExitDate,
            DateReader.None => RejectReason.ExitWithoutDate,
            _ => exit < inception ? RejectReason.ExitBeforeInception : null,
        };
        return (status, exit, problem);
    }
}
