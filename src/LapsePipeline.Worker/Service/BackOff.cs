namespace LapsePipeline.Worker.Service;

/// <summary>
/// Waits 5 seconds after a fault, and twice as long after each further one, up to a limit.
/// </summary>
internal sealed class BackOff(TimeProvider clock, double longestWaitSeconds = 3600)
{
    private const double FirstWaitSeconds = 5;

    private DateTimeOffset _failedAt;
    private DateTimeOffset _notBefore;
    private bool _hasTold;

    /// <summary>How many there have been in a row.</summary>
    public int Failures { get; private set; }

    /// <summary>A clock that has gone back ends the wait.</summary>
    public bool IsWaiting => clock.GetUtcNow() is var now && _failedAt <= now && now < _notBefore;

    /// <returns>The wait that now begins.</returns>
    public TimeSpan Fail()
    {
        var seconds = FirstWaitSeconds * Math.Pow(2, Failures);
        var wait = TimeSpan.FromSeconds(Math.Min(longestWaitSeconds, seconds));

        Failures++;
        _failedAt = clock.GetUtcNow();
        _notBefore = _failedAt + wait;
        return wait;
    }

    /// <summary>
    /// True once for each stretch of faults, so that the operator is not told at every try.
    /// </summary>
    public bool IsFirstToTell() => !Interlocked.Exchange(ref _hasTold, true);

    public void Reset()
    {
        Failures = 0;
        _hasTold = false;
        _notBefore = default;
    }
}
