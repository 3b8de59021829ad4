namespace LapsePipeline.Survival;

/// <summary>The lapses and the time exposed of some policies, within one step.</summary>
internal readonly record struct StepExperience(double Lapses, double Exposure)
{
    public static StepExperience operator +(StepExperience a, StepExperience b) =>
        new(a.Lapses + b.Lapses, a.Exposure + b.Exposure);
}

/// <summary>The end of the data of a book or of one level, on which its tail rests.</summary>
internal sealed class LastMonths
{
    private const double LapsesForRate = 100;

    // A level's ratio to the book has already been smoothed, and so needs fewer.
    private const double LapsesForRatio = 30;

    private const double LapsesForTrend = 10;

    // A small book cannot spare so many without making its whole curve the tail. With fewer lapses
    // than this, each of those numbers shrinks in proportion.
    private const double LapsesOfSmallBook = 400;

    // Where many policies stay and none lapse, that is evidence too. A lapse that would have been
    // expected at the usual rate counts for this much.
    private const double WorthOfExpectedLapse = 0.2;

    // Before then rates move so fast that the start of a year says little of what follows it.
    private const int FirstSteadyMonth = 24;

    private readonly StepExperience[] _byStep;
    private readonly StepExperience _total;

    private LastMonths(StepExperience[] byStep, double enoughLapses, bool isInWholeYears)
    {
        _byStep = byStep;
        _total = byStep.Aggregate((sum, step) => sum + step);

        FirstStep = LastStepFollowedBy(enoughLapses);
        if (isInWholeYears && FirstStep >= FirstSteadyMonth)
            FirstStep -= FirstStep % TimeSteps.MonthsInYear;

        LastStep = Array.FindLastIndex(byStep, step => step.Exposure > 0);
        TailStart = LastStepFollowedBy(LapsesForTrend) + 1;
        Exposures = Array.ConvertAll(byStep[FirstStep..], step => step.Exposure);
    }

    /// <summary>From this step to the end there are enough lapses.</summary>
    public int FirstStep { get; }

    /// <summary>In each of those steps.</summary>
    public double[] Exposures { get; }

    /// <summary>From this step on there are too few lapses to show a trend.</summary>
    public int TailStart { get; }

    /// <summary>The last in which any of these policies was exposed.</summary>
    public int LastStep { get; }

    /// <param name="byStep">Up to the last step in which the book has any exposure.</param>
    public static LastMonths OfBook(StepExperience[] byStep, TimeSteps steps) =>
        new(byStep, LapsesForRate, isInWholeYears: steps.IsMonthly);

    /// <inheritdoc cref="OfBook"/>
    public static LastMonths OfLevel(StepExperience[] byStep) =>
        new(byStep, LapsesForRatio, isInWholeYears: false);

    private int LastStepFollowedBy(double lapses)
    {
        var wanted = lapses * Math.Min(1, _total.Lapses / LapsesOfSmallBook);
        var usualRate = _total.Lapses / _total.Exposure;

        StepExperience rest = default;
        for (var step = _byStep.Length - 1; step > 0; step--)
        {
            rest += _byStep[step];
            if (Math.Max(rest.Lapses, WorthOfExpectedLapse * usualRate * rest.Exposure) >= wanted)
                return step;
        }

        return 0;
    }
}
