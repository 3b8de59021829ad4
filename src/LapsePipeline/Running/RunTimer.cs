using System.Diagnostics;

namespace LapsePipeline.Running;

/// <summary>Wall-clock seconds in each step of a run.</summary>
internal sealed record RunTimes(double Group, double Fit, double Derive, double Store);

/// <summary>
/// Times the steps of a run. Segments are fitted and derived side by side, so the time of the two
/// together is shared out by the work that each took.
/// </summary>
internal sealed class RunTimer
{
    private readonly Stopwatch _watch = Stopwatch.StartNew();
    private double _grouped;
    private double _derived;
    private long _fittingTicks;
    private long _derivingTicks;

    public void Grouped() => _grouped = _watch.Elapsed.TotalSeconds;

    public T Fitting<T>(Func<T> work) => Measure(work, ref _fittingTicks);

    /// <summary>Times the making of each piece, and not the wait for its reader.</summary>
    public IEnumerable<T> Deriving<T>(IEnumerable<T> pieces)
    {
        using var next = pieces.GetEnumerator();
        while (Measure(next.MoveNext, ref _derivingTicks))
            yield return next.Current;
    }

    public void Derived() => _derived = _watch.Elapsed.TotalSeconds;

    public RunTimes Stored()
    {
        var both = _derived - _grouped;
        var fitting = both * _fittingTicks / Math.Max(1, _fittingTicks + _derivingTicks);
        return new RunTimes(
            Group: _grouped,
            Fit: fitting,
            Derive: both - fitting,
            Store: _watch.Elapsed.TotalSeconds - _derived
        );
    }

    private T Measure<T>(Func<T> work, ref long ticks)
    {
        var start = _watch.ElapsedTicks;
        var result = work();
        Interlocked.Add(ref ticks, _watch.ElapsedTicks - start);
        return result;
    }
}
