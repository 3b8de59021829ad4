namespace LapsePipeline.Survival;

/// <summary>
/// What the error in a model's curves does to a calendar forecast. Whatever the calendar model fits
/// afresh cancels: a shape that it refits, and the level that it reads from the last months.
/// </summary>
internal sealed class CurveError
{
    private readonly CalendarHazards? _refitted;
    private readonly ModelGradient _ofLevel = new();

    /// <param name="months">The last months, from which the level is read.</param>
    public CurveError(CalendarData data, CalendarHazards? refitted, int months)
    {
        _refitted = refitted;

        double[] ExpectedByMonth(CalendarGroup group)
        {
            var expected = new double[data.Oldest + 1];
            CalendarTable.Walk(group, months, (month, _, cell) => expected[month] += cell.Expected);
            return expected;
        }

        var ofAll = new ModelGradient();
        var total = 0.0;
        foreach (var group in data.Groups)
        {
            var expected = ExpectedByMonth(group);
            total += expected.Sum();
            Add(ofAll, group, expected, scale: 1);
        }

        _ofLevel.Add(ofAll, total > 0 ? 1 / total : 0);
    }

    /// <summary>The gradient of the log of a group's forecast.</summary>
    /// <param name="lapses">Those forecast, by month since entry.</param>
    public ModelGradient Of(CalendarGroup group, double[] lapses)
    {
        var gradient = new ModelGradient();
        var total = lapses.Sum();
        if (total == 0)
            return gradient;

        Add(gradient, group, lapses, 1 / total);
        gradient.Add(_ofLevel, -1);
        return gradient;
    }

    private void Add(ModelGradient gradient, CalendarGroup group, double[] weights, double scale)
    {
        group.Hazards.AddLogGradient(gradient, weights, scale);
        _refitted?.AddLogGradient(gradient, weights, -scale);
    }
}
