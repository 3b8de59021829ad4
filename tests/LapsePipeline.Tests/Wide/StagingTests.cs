using LapsePipeline.Deriving.Rows;
using LapsePipeline.Results;
using LapsePipeline.Tests.Operations;
using SQLitePCL;

namespace LapsePipeline.Tests.Wide;

/// <summary>What a dashboard meets while a run is staged and published.</summary>
public sealed class StagingTests : IDisposable
{
    private const string Planted = "SELECT count(*) FROM run_warnings WHERE code = 'planted'";

    // More than SQLite's cache holds.
    private const int Rows = 30_000;

    private readonly Workspace _workspace = SmallBook.Run();
    private readonly ResultStore _results;
    private readonly StagedRun _staged;

    public StagingTests()
    {
        _results = ResultStore.Require(_workspace.Pipeline.Data);
        _staged = new StagedRun(
            _results,
            _workspace.Pipeline.Data.Staging,
            Writer(onWaiting: () => { }),
            default
        );
    }

    public void Dispose()
    {
        _staged.Dispose();
        _results.Dispose();
        _workspace.Dispose();
    }

    [Fact]
    public void Readers_go_on_until_the_commit_and_see_none_of_the_rows_before_it()
    {
        _staged.Add(Warnings(halfway: AssertReadsWithoutWaiting));

        Writer(onWaiting: () => { })
            .WriteBesideReaders(
                () =>
                {
                    _staged.Publish(runId: 1, default);
                    AssertReadsWithoutWaiting();
                },
                default
            );

        Assert.Equal(Rows, _workspace.One<int>(Planted));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_reader_who_outstays_the_commit_delays_it_and_the_rows_arrive_once()
    {
        _staged.Add(Warnings(halfway: () => { }));
        using var reader = _workspace.Open();
        reader.Execute("BEGIN; SELECT count(*) FROM runs");

        void EndReading()
        {
            AssertReadsWithoutWaiting();
            reader.Execute("COMMIT");
        }

        Writer(EndReading).WriteBesideReaders(() => _staged.Publish(runId: 1, default), default);

        Assert.Equal(Rows, _workspace.One<int>(Planted));
    }

    [Fact]
    public void A_fault_in_one_segment_comes_out_as_itself_and_stores_nothing()
    {
        var failing = Warnings(halfway: () => throw LapseException.Usage("Planted fault."));
        var rows = InOrder.Run([Warnings(() => { }), failing, Warnings(() => { })], default);

        Refusal.Of(() => _staged.Add(rows), ExitCode.Usage, "Planted fault.");

        AssertReadsWithoutWaiting();
    }

    [Fact]
    public void Jobs_give_their_pieces_in_order_whichever_ends_first()
    {
        var jobs = Enumerable.Range(0, 40).Select(job => Enumerable.Range(100 * job, 100));

        Assert.Equal(Enumerable.Range(0, 4000), InOrder.Run(jobs, default));
    }

    private static IEnumerable<IResultRow> Warnings(Action halfway)
    {
        for (var row = 0; row < Rows; row++)
        {
            if (row == Rows / 2)
                halfway();
            yield return new WarningRow("all", "planted", new string('x', 700));
        }
    }

    private ExclusiveWriter Writer(Action onWaiting) =>
        new(_results.Connection, patienceSeconds: 60, _ => onWaiting());

    // Below ADO.NET, which would try again on its own.
    private void AssertReadsWithoutWaiting()
    {
        using var reader = _workspace.Open();
        Assert.Equal(raw.SQLITE_OK, raw.sqlite3_exec(reader.Handle, Planted));
        Assert.Equal(0, reader.ExecuteScalar<int>(Planted));
    }
}
