using System.CommandLine;
using LapsePipeline.Operations;
using LapsePipeline.Results;

namespace LapsePipeline.Worker.Commands;

internal static class ReproduceCommand
{
    public static Command Create()
    {
        var runId = new Argument<long>("RUN_ID");
        return Invocation.Handle(new Command("reproduce", "Recompute an old run from its policies and settings, and say whether it agrees") { runId }, call =>
        {
            using var results = ResultStore.Require(call.Pipeline.Data);
            var report = Reproduction.Check(call.Pipeline.Data, results, results.Succeeded(call.Get(runId)), call.Stopping);
            call.Output.Line(report.Agrees ? $"Run {report.RunId} agrees: {report.RowsCompared:N0} rows were recomputed and match." : $"Run {report.RunId} differs.");
            foreach (var difference in report.Differences) call.Output.Warning($"  {difference.Table}, {difference.Rows:N0} row(s), such as {difference.Example}");
            if (report.RunVersion != report.Version) call.Output.Line($"It was made by version {report.RunVersion}; this is {report.Version}.");
            call.Output.Result(() => report);
            return report.Agrees ? ExitCode.Done : ExitCode.Failed;
        });
    }
}
