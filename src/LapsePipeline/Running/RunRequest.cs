using LapsePipeline.Results;

namespace LapsePipeline.Running;

/// <param name="SkipsStaleData">
/// Whether stale data that has been run before is left alone, even if a few more days of it could
/// now be used.
/// </param>
/// <param name="WithdrawsLater">
/// Whether runs with later cut-offs are withdrawn, so that dashboards show this one.
/// </param>
internal sealed record RunRequest(
    string StartedBy,
    DateOnly? CutOff = null,
    bool Force = false,
    bool SkipsStaleData = false,
    bool WithdrawsLater = false
);

/// <param name="IsNew">
/// False if an earlier run had the same data, settings, cut-off and program, and nothing was
/// stored.
/// </param>
/// <param name="Staleness">About the age of the data today, whether or not the run is new.</param>
internal sealed record RunResult(
    Run Run,
    bool IsNew,
    IReadOnlyList<Warning> Staleness,
    RunTimes? Times = null
);
