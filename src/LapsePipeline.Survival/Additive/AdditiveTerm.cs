namespace LapsePipeline.Survival;

/// <summary>
/// The policy months in which one policy was at risk: from First up to, but not including, End.
/// </summary>
/// <param name="HasLapsed">In the last of them.</param>
public readonly record struct MonthsAtRisk(short First, short End, bool HasLapsed);

/// <summary>
/// One column of an <see cref="AdditiveHazard"/>: a level for each life, counted from 0.
/// </summary>
public sealed class AdditiveTerm
{
    private readonly ReadOnlyMemory<byte> _codes;

    public AdditiveTerm(ReadOnlyMemory<byte> codes, int levels)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(levels);
        if (codes.Span.ContainsAnyExceptInRange((byte)0, (byte)Math.Min(byte.MaxValue, levels - 1)))
            throw new ArgumentException(
                "Each code must be less than the number of levels.",
                nameof(codes)
            );

        _codes = codes;
        Levels = levels;
    }

    public int Levels { get; }

    /// <summary>
    /// A level that says nothing of a policy. Its ratio stays 1, and the others average 1.
    /// </summary>
    public int? NeutralLevel { get; init; }

    internal ReadOnlySpan<byte> Codes => _codes.Span;
}
