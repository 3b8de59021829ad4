[assembly: AssemblyFixture(typeof(PauseBeforeExit))]

namespace LapsePipeline.TestSupport;

/// <summary>
/// Gives `dotnet test` time to read the last test's result. It reports a crash if the process has
/// ended and the latest message that it has read is five seconds old, as it is after a long test.
/// </summary>
public sealed class PauseBeforeExit : IDisposable
{
    public void Dispose() => Thread.Sleep(TimeSpan.FromMilliseconds(500));
}
