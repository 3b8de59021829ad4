namespace LapsePipeline.Survival;

/// <summary>
/// A curve's cumulative hazard within each calendar month since the month of entry.
/// </summary>
internal sealed class CalendarHazards(
    CurveShape shape,
    CurveCoordinates coordinates,
    double shareAfterAnniversary
)
{
    // The calendar corrects a curve by multiplying it, so no month's hazard is nothing or endless.
    private const double Lowest = 1e-9;
    private const double Highest = 20;
    private const double ShortestFirstMonth = 0.1;

    private readonly Lock _extending = new();
    private double[] _hazards = [];

    public bool IsLaw => shape.IsLaw;

    /// <summary>For months 0 to <paramref name="lastMonth"/> at least.</summary>
    public double[] UpTo(int lastMonth)
    {
        using var scope = _extending.EnterScope();
        if (_hazards.Length <= lastMonth)
        {
            var further = Enumerable.Range(_hazards.Length, lastMonth + 1 - _hazards.Length);
            _hazards = [.. _hazards, .. further.Select(HazardIn)];
        }

        return _hazards;
    }

    /// <summary>Frees the hazards worked out so far. They are worked out again if needed.</summary>
    public void Forget()
    {
        using var scope = _extending.EnterScope();
        _hazards = [];
    }

    /// <summary>Adds the gradient of Σ weight × ln hazard, over the months since entry.</summary>
    public void AddLogGradient(ModelGradient total, double[] weights, double scale)
    {
        var gradient = new double[coordinates.Count];
        for (var month = 0; month < weights.Length; month++)
        {
            var hazard = weights[month] > 0 ? shape.CumulativeHazard(From(month), To(month)) : null;
            if (hazard is { Value: > Lowest and < Highest } known)
                Spans.AddScaled(gradient, weights[month] / known.Value, known.Gradient);
        }

        total.Add(coordinates, gradient, scale);
    }

    private double HazardIn(int month)
    {
        var hazard = shape.HazardBetween(From(month), To(month));
        return double.IsNaN(hazard) ? Highest : Math.Clamp(hazard, Lowest, Highest);
    }

    private double From(int month) => Math.Max(0, month - 1 + shareAfterAnniversary);

    private double To(int month) => Math.Max(ShortestFirstMonth, month + shareAfterAnniversary);
}
