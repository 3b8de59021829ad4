using LapsePipeline.Intake.Numbers;

namespace LapsePipeline.Intake.Dates;

/// <summary>A row's period where it is given as a year, or as a counter such as 1, 2, 3.</summary>
internal static class PeriodNumber
{
    /// <summary>
    /// A year is its last day. A counter is itself, which orders rows and is no date. Null for
    /// anything else.
    /// </summary>
    public static int? Of(ReadOnlySpan<char> text)
    {
        if (!int.TryParse(NumberReader.WithoutZeroFraction(text), out var number))
            return null;

        return number switch
        {
            >= 0 and <= Days.FirstYear => number,
            > Days.FirstYear and <= Days.LastYear => Days.Of(number, 12, 31),
            _ => null,
        };
    }

    public static bool IsCounter(int period) => period <= Days.FirstYear;
}
