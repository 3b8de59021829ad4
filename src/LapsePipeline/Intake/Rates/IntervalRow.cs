namespace LapsePipeline.Intake.Rates;

/// <summary>A row of a table by age or duration: its interval, and what it says of it.</summary>
internal readonly record struct IntervalRow<T>(long Line, double From, double To, T Value)
{
    public IntervalRow<TOther> With<TOther>(TOther value) => new(Line, From, To, value);
}
