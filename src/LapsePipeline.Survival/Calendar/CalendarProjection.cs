namespace LapsePipeline.Survival;

/// <summary>Follows one risk group forward under its curve, the pattern and the level.</summary>
internal sealed class CalendarProjection : GroupProjection
{
    // The error of the year to come stands for that of every period.
    private const int MonthsForError = 12;

    private readonly double[] _levels;
    private readonly ModelGradient _relativeError;

    /// <param name="levels">What multiplies the hazard in each month to come.</param>
    public CalendarProjection(
        CalendarGroup group,
        ForecastPattern ahead,
        double[] levels,
        double otherExitForce,
        CurveError error
    )
        : base(ahead.Horizon, otherExitForce, coordinates: 0)
    {
        _levels = levels;

        var ofCurve = group.Hazards.UpTo(ahead.Pattern.Length - 1);
        var hazards = ahead.Pattern.Zip(ofCurve, (pattern, hazard) => pattern * hazard).ToArray();
        var lapsesByMonth = new double[hazards.Length];
        foreach (var cohort in group.Cohorts.Where(cohort => cohort.InForce > 0))
            Add(cohort, group.ShareStillInForce(cohort, ofCurve), hazards, lapsesByMonth);
        _relativeError = error.Of(group, lapsesByMonth);
    }

    /// <summary>A group's lapses in the next twelve months, without their errors.</summary>
    public static double FirstYear(
        CalendarGroup group,
        ForecastPattern ahead,
        double[] levels,
        double otherExitForce
    )
    {
        var hazards = group.Hazards.UpTo(ahead.Pattern.Length - 1);
        var lapses = 0.0;
        foreach (var cohort in group.Cohorts)
        {
            var inForce = cohort.InForce * group.ShareStillInForce(cohort, hazards);
            for (var period = 0; period < TimeSteps.MonthsInYear && inForce > 0; period++)
            {
                var month = cohort.Age + period + 1;
                var hazard = ahead.Pattern[month] * hazards[month] * levels[period];
                var lapsing = inForce * -Accurate.ExpM1(-hazard);
                inForce -= lapsing;
                lapses += lapsing * Math.Exp(-otherExitForce * (period + 0.5));
            }
        }

        return lapses;
    }

    // A chance q moves by about q(1 − q) times the log hazard, which is also its binomial variance.
    public override void AddError(ModelGradient total, LapseSums sums) =>
        total.Add(_relativeError, sums.ChanceVariance);

    private void Add(
        CalendarCohort cohort,
        double inForce,
        double[] hazards,
        double[] lapsesByMonth
    )
    {
        var policies = new PoliciesInForce(cohort.Age, cohort.InForce, cohort.AmountInForce);
        Policies += policies.Policies;

        var lapsedSoFar = 0.0;
        for (var period = 0; period < During.Length; period++)
        {
            var month = cohort.Age + period + 1;
            var lapsing = inForce * -Accurate.ExpM1(-hazards[month] * _levels[period]);
            var lapse = lapsing * WithoutOtherExit(period);
            inForce -= lapsing;
            lapsedSoFar += lapse;
            During[period].Add(policies, lapse);
            UpTo[period].Add(policies, lapsedSoFar);
            if (period < MonthsForError)
                lapsesByMonth[month] += policies.Policies * lapse;
        }
    }
}
