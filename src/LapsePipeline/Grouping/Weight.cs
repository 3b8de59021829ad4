using System.Runtime.CompilerServices;

namespace LapsePipeline.Grouping;

/// <summary>
/// A sum over policies: of 1, of the amount, and of the amount squared, which gives the limits of a
/// rate by amount.
/// </summary>
internal readonly record struct Weight(double Count, double Amount, double Square)
{
    public double By(Measure measure) => measure == Measure.Count ? Count : Amount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Weight operator +(Weight a, Weight b) =>
        new(a.Count + b.Count, a.Amount + b.Amount, a.Square + b.Square);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Weight operator -(Weight a, Weight b) =>
        new(a.Count - b.Count, a.Amount - b.Amount, a.Square - b.Square);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Weight operator *(Weight a, double share) =>
        new(a.Count * share, a.Amount * share, a.Square * share);
}
