using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace LapsePipeline.Survival;

/// <summary>Standard normal draws that say where a path starts.</summary>
/// <param name="Seasons">One for each month of the year.</param>
internal sealed record StartDraws(double Mean, double Departure, double[] Seasons);

/// <summary>The draws that move a path on by a month.</summary>
/// <param name="Spike">Even from 0 to 1. The other two are standard normal.</param>
internal readonly record struct MonthDraws(double Innovation, double Spike, double Shock);

/// <summary>
/// The random numbers behind <see cref="LevelPaths"/>, one set for each path. The seed is fixed, so
/// that a run can be repeated. Every model thus has the same numbers, and they are drawn only once.
/// </summary>
internal static class LevelDraws
{
    private const int Seed = 1;

    private static readonly Random Source = new MersenneTwister(Seed, threadSafe: false);
    private static readonly List<MonthDraws[]> Months = [];

    public static StartDraws[] AtStart { get; } = Many(LevelPaths.Count, DrawStart);

    /// <param name="ahead">The first month is 0.</param>
    public static MonthDraws[] InMonth(int ahead)
    {
        lock (Months)
        {
            while (Months.Count <= ahead)
                Months.Add(Many(LevelPaths.Count, DrawMonth));
            return Months[ahead];
        }
    }

    private static StartDraws DrawStart() =>
        new(DrawNormal(), DrawNormal(), Many(TimeSteps.MonthsInYear, DrawNormal));

    private static MonthDraws DrawMonth() => new(DrawNormal(), Source.NextDouble(), DrawNormal());

    private static double DrawNormal() => Normal.Sample(Source, 0, 1);

    private static T[] Many<T>(int count, Func<T> draw) =>
        [.. Enumerable.Range(0, count).Select(_ => draw())];
}
