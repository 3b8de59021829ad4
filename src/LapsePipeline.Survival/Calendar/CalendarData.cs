namespace LapsePipeline.Survival;

/// <summary>
/// A book's lapses by entry month and calendar month, each risk group with the curve that stands
/// for it. Curves must be in months.
/// </summary>
public sealed class CalendarData
{
    private const int MostMonths = 120;

    private readonly int _monthsObserved;
    private readonly double _shareAfterAnniversary;
    private readonly List<CalendarGroup> _groups = [];

    /// <param name="monthsObserved">
    /// For how many of the last months every exit is known. The last 120 are used at most.
    /// </param>
    /// <param name="shareAfterAnniversary">
    /// A calendar month holds the end of one policy month and the start of the next. This is the
    /// share of lapses that belong to the second: 1 if they all fall on the day that it opens.
    /// </param>
    public CalendarData(int monthsObserved = MostMonths, double shareAfterAnniversary = 0.5)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(monthsObserved);
        if (shareAfterAnniversary is not (>= 0 and <= 1))
            throw new ArgumentOutOfRangeException(
                nameof(shareAfterAnniversary),
                "A share lies between 0 and 1."
            );

        _monthsObserved = Math.Min(monthsObserved, MostMonths);
        _shareAfterAnniversary = shareAfterAnniversary;
    }

    /// <summary>
    /// The share of its lapses that is known of the last month observed, of the one before, and so
    /// on. Earlier months are complete. See <see cref="ReportingDelay"/>.
    /// </summary>
    public IReadOnlyList<double> SharesReported
    {
        get;
        init =>
            field = value.All(share => share > 0 && double.IsFinite(share))
                ? value
                : throw new ArgumentException("Each share must be above 0.", nameof(value));
    } = [];

    /// <summary>Those that may explain the level of lapses.</summary>
    public IReadOnlyList<OutsideSeries> Series { get; init; } = [];

    internal IReadOnlyList<CalendarGroup> Groups => _groups;

    internal int Oldest { get; private set; } = -1;

    /// <summary>The months that a model is fitted to.</summary>
    internal int Months => Math.Min(_monthsObserved, Oldest + 1);

    /// <summary>
    /// A curve that is free to bend has taken the calendar's ups and downs for effects of duration.
    /// So the largest group's shape is fitted afresh, and the curves give only how the other groups
    /// stand to it. Null under a law, which has no such freedom.
    /// </summary>
    internal CalendarHazards? ShapeToRefit =>
        _groups.Exists(group => group.Hazards.IsLaw)
            ? null
            : _groups.MaxBy(group => group.Cohorts.Sum(cohort => cohort.Policies))?.Hazards;

    /// <summary>Adds one risk group.</summary>
    /// <param name="curve">It must be known: see <see cref="SurvivalCurve.IsKnown"/>.</param>
    /// <returns>The group's number, by which to ask for its projection.</returns>
    public int Add(SurvivalCurve curve, IReadOnlyList<CalendarCohort> cohorts)
    {
        ArgumentNullException.ThrowIfNull(curve);
        ArgumentNullException.ThrowIfNull(cohorts);
        if (curve is not { Shape: { } shape, Coordinates: { } coordinates })
            throw new ArgumentException($"The curve is not known. {curve.Reason}", nameof(curve));
        if (!cohorts.All(IsValid))
        {
            throw new ArgumentException(
                "A cohort's exits must ascend from month 0 to its age, "
                    + "and not exceed its policies.",
                nameof(cohorts)
            );
        }

        var hazards = new CalendarHazards(shape.Continued(), coordinates, _shareAfterAnniversary);
        _groups.Add(new CalendarGroup(hazards, [.. cohorts], SharesReported));
        Oldest = cohorts.Select(cohort => cohort.Age).Append(Oldest).Max();
        return _groups.Count - 1;
    }

    private static bool IsValid(CalendarCohort cohort)
    {
        var previous = -1;
        foreach (var exits in cohort.Exits)
        {
            if (exits.Month <= previous || !(exits.Lapses >= 0 && exits.OtherExits >= 0))
                return false;
            previous = exits.Month;
        }

        return cohort.Age >= Math.Max(0, previous)
            && cohort.InForce >= 0
            && double.IsFinite(cohort.Policies + cohort.AmountInForce);
    }
}

internal sealed record CalendarGroup(
    CalendarHazards Hazards,
    CalendarCohort[] Cohorts,
    IReadOnlyList<double> SharesReported
)
{
    public double ShareReported(int back) => back < SharesReported.Count ? SharesReported[back] : 1;

    /// <summary>
    /// Of a cohort's policies that seem to be in force, the share that has not lapsed unreported.
    /// </summary>
    public double ShareStillInForce(CalendarCohort cohort, double[] hazards)
    {
        var unreported = 0.0;
        for (var back = 0; back < SharesReported.Count && back <= cohort.Age; back++)
            unreported += (1 - SharesReported[back]) * hazards[cohort.Age - back];
        return Math.Min(1, Math.Exp(-unreported));
    }
}
