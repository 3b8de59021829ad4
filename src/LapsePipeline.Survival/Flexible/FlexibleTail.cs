namespace LapsePipeline.Survival;

/// <summary>
/// How flexible curves go on where their lapses run out. The book's trend is held at its average
/// over the last years that have enough lapses. A group keeps the ratio to that trend which it
/// had in its own last months with lapses. Renewals go on as they were fitted.
/// </summary>
internal sealed class FlexibleTail
{
    private readonly FlexibleLayout _layout;
    private readonly LastMonths _ofBook;
    private readonly Dictionary<(int Factor, int Level), LastMonths> _ofLevel = [];

    public FlexibleTail(Design design, FlexibleLayout layout, double[] parameters)
    {
        _layout = layout;
        LastStep = layout.Steps.IndexAt(design.Groups.Max(group => group.Cells.LastOrDefault().To));
        _ofBook = LastMonths.OfBook(ExperienceOf(design.Groups), layout.Steps);
        foreach (var factor in layout.FactorsWithCurves)
        {
            foreach (var level in design.Groups.GroupBy(group => group.Levels[factor]))
                _ofLevel[(factor, level.Key)] = LastMonths.OfLevel(ExperienceOf(level));
        }

        Trend = new DurationTrend(layout, parameters);
        BookTraits = TraitsInLastMonths(design.Groups);
        BookLevel = Trend.Over(_ofBook, BookTraits);
        BaselineTraits = layout.TraitsOf(levels: null);
    }

    public DurationTrend Trend { get; }

    /// <summary>The last in which anyone was exposed.</summary>
    public int LastStep { get; }

    /// <summary>The step from which the book's trend is held.</summary>
    public int Start => _ofBook.TailStart;

    /// <summary>What it is held at.</summary>
    public PooledTrend BookLevel { get; }

    /// <summary>
    /// The book's trend is that of the mix of groups which reaches its last months.
    /// </summary>
    public DesignRow BookTraits { get; }

    public DesignRow BaselineTraits { get; }

    /// <summary>A group's data ends with that of the first of its levels to run out.</summary>
    /// <param name="levels">Null for the baseline.</param>
    public GroupTail Of(int[]? levels)
    {
        var ofLevels = levels is null
            ? []
            : _layout.FactorsWithCurves.Select(factor => _ofLevel[(factor, levels[factor])]);
        var months = ofLevels.MinBy(level => level.TailStart) ?? _ofBook;
        return new GroupTail(this, _layout.TraitsOf(levels), months);
    }

    private static double ExposureOf(IntervalCounts cell) => cell.Exposed * (cell.To - cell.From);

    private StepExperience[] ExperienceOf(IEnumerable<PooledGroup> groups)
    {
        var byStep = new StepExperience[LastStep + 1];
        foreach (var cell in groups.SelectMany(group => group.Cells))
            byStep[_layout.Steps.IndexAt(cell.To)] += new StepExperience(
                cell.Lapses,
                ExposureOf(cell)
            );
        return byStep;
    }

    private DesignRow TraitsInLastMonths(PooledGroup[] groups)
    {
        var from = _layout.Steps[_ofBook.FirstStep].From;
        var ofAll = _ofBook.Exposures.Sum();

        var meanTraits = new double[_layout.ByStep[0].Length];
        foreach (var group in groups)
        {
            var exposure = group.Cells.Where(cell => cell.From >= from).Sum(ExposureOf);
            _layout.TraitsOf(group.Levels).AddTo(meanTraits, exposure / ofAll);
        }

        return DesignRow.Of(meanTraits);
    }
}

/// <summary>What takes the place of one group's fitted trend, from the start of its tail.</summary>
internal sealed class GroupTail(FlexibleTail book, DesignRow traits, LastMonths months)
{
    private readonly DurationTrend _trend = book.Trend;
    private readonly int _start = Math.Min(months.TailStart, book.Start);

    // In the group's last months. Their difference is the log of its ratio to the book.
    private readonly PooledTrend _own = book.Trend.Over(months, traits);
    private readonly PooledTrend _ofBook = book.Trend.Over(months, book.BookTraits);

    /// <param name="logShape">The group's log hazard in each step, as it was fitted.</param>
    public void ApplyTo(double[] logShape)
    {
        var logRatio = _own.Value - _ofBook.Value;
        for (var step = _start; step < logShape.Length; step++)
        {
            var bookTrend =
                step < book.Start ? _trend.At(book.BookTraits, step) : book.BookLevel.Value;
            logShape[step] += bookTrend + logRatio - _trend.At(traits, step);
        }
    }

    /// <summary>Adds the gradient of what <see cref="ApplyTo"/> adds to a step.</summary>
    public void AddGradient(double[] gradient, int step, double weight)
    {
        if (step < _start)
            return;

        _trend.AddGradient(gradient, traits, step, -weight);
        _own.Gradient.AddTo(gradient, weight);
        _ofBook.Gradient.AddTo(gradient, -weight);
        if (step < book.Start)
            _trend.AddGradient(gradient, book.BookTraits, step, weight);
        else
            book.BookLevel.Gradient.AddTo(gradient, weight);

        // Past the group's own data, its ratio to the book may move too.
        var whereObserved = Math.Min(step, book.LastStep);
        if (whereObserved > months.LastStep)
        {
            AddGradientOfRatio(gradient, whereObserved, weight);
            AddGradientOfRatio(gradient, months.LastStep, -weight);
        }

        // Past the data the trend may move as it did within it, and the limits allow for that.
        if (step <= book.LastStep)
            return;
        _trend.AddGradient(gradient, book.BaselineTraits, step, weight);
        _trend.AddGradient(gradient, book.BaselineTraits, book.LastStep, -weight);
    }

    private void AddGradientOfRatio(double[] gradient, int step, double weight)
    {
        _trend.AddGradient(gradient, traits, step, weight);
        _trend.AddGradient(gradient, book.BookTraits, step, -weight);
    }
}
