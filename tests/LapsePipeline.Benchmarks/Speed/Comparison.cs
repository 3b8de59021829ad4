namespace LapsePipeline.Benchmarks.Speed;

/// <summary>Rows of the speed table.</summary>
internal static class Comparison
{
    /// <param name="ours">The name under which it was timed, as is <paramref name="peer"/>.</param>
    public static void Compare(
        this Bench bench,
        string work,
        string ours,
        string peer,
        string target
    )
    {
        var ratio = bench[ours].Seconds / bench[peer].Seconds;
        var against = $"{peer}: {Cost(bench[peer])}";
        MarkdownTable.Row(work, Cost(bench[ours]), against, $"{ratio:0.00#}", target);
    }

    public static void Show(this Bench bench, string work, string ours, string target) =>
        MarkdownTable.Row(work, Cost(bench[ours]), "", "", target);

    private static string Cost(Timing timing) =>
        timing.PeakMegabytes == 0
            ? $"{timing.Seconds:0.0#} s"
            : $"{timing.Seconds:0.0#} s, {timing.PeakMegabytes:N0} MB";
}
