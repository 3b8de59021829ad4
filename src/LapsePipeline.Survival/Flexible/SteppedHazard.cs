namespace LapsePipeline.Survival;

/// <summary>
/// A hazard that is constant within each step, and whose last period repeats for ever.
/// </summary>
internal sealed class SteppedHazard
{
    private readonly TimeSteps _steps;
    private readonly double[] _hazards;

    // The cumulative hazard at the start of each step, and at the end of the last.
    private readonly double[] _cumulative;

    // The chance of lapse within each whole step. Every mean of the curve needs them all.
    private double[]? _lapsingInStep;

    /// <param name="hazards">Per unit of time, for each step.</param>
    public SteppedHazard(TimeSteps steps, double[] hazards)
    {
        _steps = steps;
        _hazards = hazards;
        _cumulative = new double[steps.Count + 1];
        for (var step = 0; step < steps.Count; step++)
            _cumulative[step + 1] = _cumulative[step] + hazards[step] * steps[step].Width;
    }

    private int FirstOfPeriod => _steps.Count - _steps.Period;

    private double PeriodLength => _steps.End - _steps[FirstOfPeriod].From;

    private double PeriodHazard => _cumulative[^1] - _cumulative[FirstOfPeriod];

    public double this[int step] => _hazards[step];

    /// <summary>At a boundary, the step that ends there.</summary>
    public int StepAt(double time) => Locate(time).Step;

    public double UpTo(double time)
    {
        var place = Locate(time);
        return _cumulative[place.Step]
            + _hazards[place.Step] * place.Into
            + place.Repeats * PeriodHazard;
    }

    /// <summary>The time at which the cumulative hazard reaches a value.</summary>
    public double TimeOf(double cumulative)
    {
        var repeats = Math.Max(0, Math.Ceiling((cumulative - _cumulative[^1]) / PeriodHazard));
        var within = cumulative - repeats * PeriodHazard;
        var found = Array.BinarySearch(_cumulative, within);
        var step = Math.Clamp(found >= 0 ? found : ~found - 1, 0, _steps.Count - 1);
        return _steps[step].From
            + (within - _cumulative[step]) / _hazards[step]
            + repeats * PeriodLength;
    }

    /// <summary>
    /// Tells <paramref name="add"/> of each step and its cumulative hazard in the time.
    /// </summary>
    public void Split(double from, double to, Action<int, double> add)
    {
        var start = Locate(from);
        var end = Locate(to);
        for (var step = start.Step; step < end.Step; step++)
            add(step, HazardOf(step));
        for (var step = end.Step; step < start.Step; step++)
            add(step, -HazardOf(step));

        add(start.Step, -_hazards[start.Step] * start.Into);
        add(end.Step, _hazards[end.Step] * end.Into);
        if (end.Repeats == start.Repeats)
            return;
        for (var step = FirstOfPeriod; step < _steps.Count; step++)
            add(step, (end.Repeats - start.Repeats) * HazardOf(step));
    }

    /// <summary>
    /// ∫ S(u) du from a time onwards, over S(time). The repeats are a geometric series.
    /// </summary>
    public double MeanRemaining(double time)
    {
        var start = Locate(time);
        var toEnd = Survive(start.Step, start.Into);
        var period = Survive(FirstOfPeriod, 0);
        return toEnd.Area + toEnd.Share * period.Area / -Accurate.ExpM1(-PeriodHazard);
    }

    private double HazardOf(int step) => _hazards[step] * _steps[step].Width;

    // From a place to the end of the steps: the area under survival, and the share left.
    private (double Area, double Share) Survive(int first, double into)
    {
        var lapsingIn = _lapsingInStep ??= [
            .. Enumerable.Range(0, _steps.Count).Select(step => -Accurate.ExpM1(-HazardOf(step))),
        ];
        var area = 0.0;
        var share = 1.0;
        for (var step = first; step < _steps.Count; step++)
        {
            var width = _steps[step].Width - (step == first ? into : 0);
            var lapsing =
                step == first ? -Accurate.ExpM1(-_hazards[step] * width) : lapsingIn[step];
            area += share * lapsing / _hazards[step];
            share *= 1 - lapsing;
        }

        return (area, share);
    }

    private Place Locate(double time)
    {
        var repeats = Math.Max(0, Math.Ceiling((time - _steps.End) / PeriodLength));
        var within = Math.Min(_steps.End, time - repeats * PeriodLength);
        var step = _steps.IndexAt(within);
        return new Place(step, within - _steps[step].From, repeats);
    }

    /// <summary>So far into a step, after so many repeats of the last period.</summary>
    private readonly record struct Place(int Step, double Into, double Repeats);
}
