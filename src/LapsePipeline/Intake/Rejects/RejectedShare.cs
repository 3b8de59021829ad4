using LapsePipeline.Settings;

namespace LapsePipeline.Intake.Rejects;

/// <summary>
/// Input.MaxRejectedShare: how many unusable rows a file or a warehouse table may have.
/// </summary>
internal sealed class RejectedShare(InputSettings input)
{
    private const double RoundingError = 1e-9;

    /// <summary>The limit in words, to end a refusal with.</summary>
    public string Allowance =>
        $"Input.MaxRejectedShare allows {input.MaxRejectedShare * 100:0.###}%";

    /// <summary>Whatever the limit, a source with no usable row at all is refused.</summary>
    public bool IsExceeded(long rejected, long rows)
    {
        var isEveryRow = rejected > 0 && rejected == rows;
        return isEveryRow || rejected > input.MaxRejectedShare * rows + RoundingError;
    }
}
