using System.Security.Cryptography;
using System.Text;
using LapsePipeline.Grouping;
using LapsePipeline.Results;
using LapsePipeline.Settings;

namespace LapsePipeline.Running;

/// <summary>
/// One run's place in results.db: it is recorded as started, and then as succeeded or failed,
/// unless it turns out to repeat an earlier run.
/// </summary>
internal sealed class RunAttempt(
    RunRequest request,
    IPolicySource source,
    ResultStore results,
    RunLedger ledger,
    CancellationToken cancellation
)
{
    // Less than a month, so that stale data never makes a new month of results.
    private const int StaleSlackDays = 27;

    private readonly List<Run> _standing = results.StandingOrHeld();
    private readonly bool _isForced =
        request.Force || request.WithdrawsLater || results.Newest()?.Status == RunStatus.Failed;
    private Run _run = new() { StartedBy = request.StartedBy };

    /// <summary>Null until the run is on record.</summary>
    public long? RunId => _run.RunId == 0 ? null : _run.RunId;

    /// <summary>
    /// The runs that stand and whose data has not been reverted, the latest first.
    /// </summary>
    public IEnumerable<Run> EarlierRuns =>
        _standing.Where(run => !run.IsHeld && !IsOnRevertedData(run));

    /// <summary>Connects to the source and starts the run, unless it is a repeat.</summary>
    /// <param name="provisional">The cut-off to record if the source cannot be reached.</param>
    /// <returns>The earlier run that this one would repeat, or null to go on.</returns>
    public RunResult? Start(RunSettings given, CutOffRule cutOffRule, DateOnly provisional)
    {
        _run = _run with
        {
            CutOff = provisional.Iso(),
            SettingsJson = given.ToJson(),
            Fingerprint = Fingerprint(given),
        };

        // A warehouse can fail from its first query on, and that must show as a failed run.
        var isWarehouse = source.Token is null;
        if (isWarehouse)
            _run = ledger.Start(_run, cancellation);
        source.Connect(cancellation);

        var cutOff = cutOffRule.Choose(source.LatestDate);
        _run = _run with
        {
            CutOff = cutOff.Date.Iso(),
            LastLoadId = source.LoadId,
            DataToken = source.Token,
        };
        if (isWarehouse)
            return null;

        var repeated = Repeated(cutOff);
        if (repeated is null)
            _run = ledger.Start(_run, cancellation);
        return repeated;
    }

    /// <summary>Notes what counting settled. Only now can a warehouse be seen to repeat.</summary>
    /// <returns>The earlier run that this one would repeat, or null to go on.</returns>
    public RunResult? Counted(StudyPlan plan, CutOff cutOff)
    {
        _run = _run with
        {
            CutOff = cutOff.Date.Iso(),
            SettingsJson = plan.Settings.ToJson(),
            DataToken = source.Token,
        };

        var repeated = Repeated(cutOff);
        if (repeated is not null)
            ledger.Discard(_run.RunId, cancellation);
        return repeated;
    }

    public Run Store(StagedRun rows) =>
        ledger.Finish(_run, rows, source.RevertedTokens, request.WithdrawsLater, cancellation);

    // A load may change no policy and still bring a warning, which dashboards must then show.
    private string Fingerprint(RunSettings given)
    {
        var warned = string.Concat(source.LoadWarnings.Select(warning => warning.Code));
        var text = Resources.Version + given.ToJson() + warned;
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(text));
        return Convert.ToHexStringLower(hash)[..32];
    }

    private bool IsOnRevertedData(Run run) => source.RevertedTokens.Contains(run.DataToken);

    // Only the newest run at a cut-off can stand in for this one, and not while dashboards may
    // still show reverted data.
    private RunResult? Repeated(CutOff cutOff)
    {
        if (_isForced || _standing.Exists(IsOnRevertedData))
            return null;

        var slack = request.SkipsStaleData && cutOff.IsHeldBackByStaleData ? StaleSlackDays : 0;
        var earliest = cutOff.Date.AddDays(-slack);
        var newest = _standing.Find(run =>
            run.CutOffDate() >= earliest && run.CutOffDate() <= cutOff.Date
        );
        if (
            newest is null
            || newest.DataToken != _run.DataToken
            || newest.Fingerprint != _run.Fingerprint
        )
            return null;

        return new RunResult(newest, IsNew: false, cutOff.Warnings);
    }
}
