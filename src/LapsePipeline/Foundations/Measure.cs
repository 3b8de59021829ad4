namespace LapsePipeline.Foundations;

/// <summary>What a rate weighs each policy by.</summary>
internal enum Measure
{
    Count,
    Amount,
}
