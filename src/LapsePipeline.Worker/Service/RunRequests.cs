using LapsePipeline.Operations;

namespace LapsePipeline.Worker.Service;

internal enum RequestState
{
    /// <summary>For its turn, or for files that are still arriving.</summary>
    Waiting,
    Running,
    Succeeded,

    /// <summary>The run is stored, and waits for approval.</summary>
    Held,
    Failed,
}

/// <summary>A request for a run, as the API reports on it.</summary>
internal sealed record RequestReport(string Id, RequestState State)
{
    /// <summary>The run that answers it, once there is one.</summary>
    public RunState? Run { get; init; }

    /// <summary>False if nothing had changed since that run.</summary>
    public bool? IsNew { get; init; }

    public string? Error { get; init; }
}

/// <summary>
/// The runs that were asked for over HTTP. The server's threads add to them, and the worker answers
/// all that are waiting with one run. They are forgotten when the worker stops.
/// </summary>
internal sealed class RunRequests
{
    private const int MostRemembered = 1_000;

    private readonly Lock _lock = new();
    private readonly OrderedDictionary<string, RequestReport> _requests = [];

    public RequestReport Add()
    {
        var request = new RequestReport(Guid.NewGuid().ToString("N"), RequestState.Waiting);
        lock (_lock)
        {
            _requests.Add(request.Id, request);
            if (_requests.Count > MostRemembered)
                _requests.RemoveAt(0);
        }

        return request;
    }

    public RequestReport? Find(string id)
    {
        lock (_lock)
            return _requests.GetValueOrDefault(id);
    }

    public List<string> Waiting()
    {
        lock (_lock)
            return
            [
                .. _requests
                    .Values.Where(request => request.State == RequestState.Waiting)
                    .Select(request => request.Id),
            ];
    }

    public void Update(IEnumerable<string> ids, Func<RequestReport, RequestReport> change)
    {
        lock (_lock)
        {
            foreach (var id in ids.Where(_requests.ContainsKey))
                _requests[id] = change(_requests[id]);
        }
    }
}
