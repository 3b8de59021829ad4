namespace LapsePipeline.Worker.Service;

/// <summary>Waits 5 seconds after a fault, and twice as long after each further one, up to an hour.</summary>
internal sealed class BackOff(TimeProvider clock)
{
    private DateTimeOffset _notBefore;

    public int Failures { get; private set; }

    public bool IsWaiting => clock.GetUtcNow() < _notBefore;

    public TimeSpan Fail()
    {
        var wait = TimeSpan.FromSeconds(Math.Min(3600, 5 * Math.Pow(2, Failures++)));
        _notBefore = clock.GetUtcNow() + wait;
        return wait;
    }

    public void Reset() => (Failures, _notBefore) = (0, default);
}
