using System.CommandLine;
using LapsePipeline.Drafting;
using LapsePipeline.Settings;

namespace LapsePipeline.Worker.Commands;

internal static class InitCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The extract" };
        var output = Options.Out("Where to write the settings [default: the --config file, or lapse.json]");
        var force = new Option<bool>("--force") { Description = "Draft again over an existing file, keeping all but its Study section" };
        return Invocation.Handle(new Command("init", "Draft commented settings from an extract") { file, output, force }, call =>
        {
            var target = call.Get(output) ?? call.SettingsFile.Name;
            if (File.Exists(target) && !call.Get(force)) throw LapseException.Usage($"{target} already exists. Use --force to draft over it, or --out to write elsewhere.");
            var isNewConfig = target == call.SettingsFile.Name && !File.Exists(target);
            var draft = new SettingsDraft(
                call.Get(file), isNewConfig ? new LapseSettings() : call.Settings, call.SettingsFile.OtherSections(), DateOnly.FromDateTime(DateTime.UtcNow), call.Stopping);
            if (File.Exists(target))
            {
                File.Copy(target, target + ".bak", overwrite: true);
                draft.Notes.Add($"The Study section is drafted afresh. The earlier file is {target}.bak.");
            }

            WholeFile.WriteText(target, draft.Text);

            call.Output.Line($"Drafted {target}{(draft.Rows > 0 ? $" from {draft.Rows:N0} rows" : "")}.");
            foreach (var note in draft.Notes) call.Output.Line($"- {note}");
            foreach (var task in draft.ToDo) call.Output.Warning($"To do: {task}");
            call.Output.Verbatim($"{(draft.ToDo.Count > 0 ? "After that" : "Next")}: lapse run {call.Get(file)}{(target == SettingsFile.DefaultName ? "" : $" --config {target}")}");
            call.Output.Result(() => new { Settings = target, draft.Rows, draft.Notes, draft.ToDo });
        });
    }
}
