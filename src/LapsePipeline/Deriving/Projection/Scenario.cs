using LapsePipeline.Fitting;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving.Projection;

/// <summary>A change to the lapse assumptions.</summary>
/// <param name="Stress">Of each yearly rate.</param>
/// <param name="MassLapse">The share of the policies that lapses at once.</param>
internal sealed record Scenario(string Name, Func<double, double> Stress, double MassLapse = 0)
{
    // After article 142 of the Solvency II delegated regulation (2015/35).
    private const double Up = 1.5;
    private const double Down = 0.5;
    private const double LargestFall = 0.2;
    private const double Mass = 0.4;

    /// <summary>The basis itself, and the three standard stresses.</summary>
    public static IReadOnlyList<Scenario> Standard { get; } =
    [
        new(ScenarioSettings.Base, rate => rate),
        new(ScenarioSettings.LapseUp, Times(Up)),
        new(ScenarioSettings.LapseDown, rate => Math.Max(Down * rate, rate - LargestFall)),
        new(ScenarioSettings.MassLapseName, rate => rate, Mass),
    ];

    public SeriesShift Shift { get; init; } = SeriesShift.None;

    /// <summary>The study's own, but for any that shifts a series without an estimate.</summary>
    public static IEnumerable<Scenario> Own(SegmentFits segment)
    {
        var effects = new SeriesEffects(segment);
        foreach (var own in segment.Book.Plan.Study.Scenarios ?? [])
        {
            if (effects.ShiftOf(own) is { } shift)
                yield return new Scenario(own.Name, Times(own.Multiplier ?? 1), own.MassLapse ?? 0)
                {
                    Shift = shift,
                };
        }
    }

    private static Func<double, double> Times(double multiplier) =>
        rate => Math.Min(1, multiplier * rate);
}
