using System.CommandLine;
using LapsePipeline.Reporting;

namespace LapsePipeline.Worker.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var output = Options.Out("A directory, or a .xlsx, .csv or .parquet file [default: export]");
        var format = new Option<ExportFormat?>("--format") { Description = "[default: by the ending of --out, else csv]", HelpName = "csv|xlsx|parquet" };
        var tables = new Option<string[]>("--table") { Description = "A table to export; may be repeated [default: all]", HelpName = "NAME" };
        return Invocation.Handle(new Command("export", "Write a run's result tables as CSV, Excel or Parquet") { Options.Run, output, format, tables }, call => call.WithRun((results, run) =>
        {
            var target = call.Get(output) ?? "export";
            var byEnding = Enum.GetValues<ExportFormat>().Where(known => target.EndsWith($".{known}", StringComparison.OrdinalIgnoreCase)).Cast<ExportFormat?>().FirstOrDefault();
            if (byEnding is not null && call.Get(format) is { } asked && asked != byEnding) throw LapseException.Usage($"--format {Json.Name(asked)} does not match the ending of {target}.");

            string[] chosen = call.Get(tables) is { Length: > 0 } named ? [.. named.Select(name => name.Replace("latest_", "", StringComparison.Ordinal)).Distinct()] : Exporter.TableNames;
            var files = new Exporter(results, run.RunId, call.Stopping).Export(chosen, call.Get(format) ?? byEnding ?? ExportFormat.Csv, target);
            call.Output.Verbatim($"Exported run {run.RunId} to {(files.Count == 1 ? files[0] : $"{files.Count} files in {target}")}");
            call.Output.Result(() => new { run.RunId, Files = files });
        }));
    }
}
