using System.CommandLine;
using LapsePipeline.Drafting;
using LapsePipeline.Settings;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class InitCommand
{
    private const string Description = "Draft commented settings from an extract";

    private static readonly Argument<string> FileArgument = new("FILE")
    {
        Description = "The extract",
    };

    private static readonly Option<string> OutOption = Options.Out(
        "Where to write the settings [default: the --config file, or lapse.json]"
    );

    private static readonly Option<bool> ForceOption = new("--force")
    {
        Description = "Draft again over an existing file, keeping all but its Study section",
    };

    public static Command Create()
    {
        var command = new Command("init", Description)
        {
            FileArgument,
            OutOption,
            ForceOption,
            Options.Accept,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var extract = call.Get(FileArgument);
        var target = call.Get(OutOption) ?? call.SettingsFile.Name;
        if (File.Exists(target) && !call.Get(ForceOption))
        {
            throw LapseException.Usage(
                $"{target} already exists. "
                    + "Use --force to draft over it, or --out to write elsewhere."
            );
        }

        var draft = Draft(call, extract, target);
        Write(draft, target);

        Print(call.Output, draft, extract, target);
        call.Output.Result(() =>
            new
            {
                Settings = target,
                draft.Rows,
                draft.Notes,
                draft.ToDo,
                Columns = draft.Findings,
                draft.Questions,
                draft.Book,
            }
        );
    }

    private static SettingsDraft Draft(Invocation call, string extract, string target)
    {
        // --config may name the very file that is about to be drafted, which cannot be read yet.
        var isNewConfig = target == call.SettingsFile.Name && !File.Exists(target);
        var settings = isNewConfig ? new LapseSettings() : call.Settings;

        var otherSections = call.SettingsFile.OtherSections();
        var today = DateOnly.FromDateTime(DateTime.UtcNow);
        var answers = new Answers(settings.Input);
        foreach (var code in LoadCommand.OptionsOf(call).Accept)
            Answers.Set(answers.Input, nameof(InputSettings.Accept), code);

        var isAsking = Interview.IsPossible(call.Output);
        while (true)
        {
            var draft = new SettingsDraft(
                extract,
                settings,
                answers,
                otherSections,
                today,
                call.Stopping
            );
            if (!isAsking || draft.Questions.Count == 0)
                return draft;

            isAsking = Interview.Ask(call.Output, draft.Questions, answers, call.Stopping);
        }
    }

    private static void Write(SettingsDraft draft, string target)
    {
        if (File.Exists(target))
        {
            var earlier = target + ".bak";
            File.Copy(target, earlier, overwrite: true);
            draft.Notes.Add($"The Study section is drafted afresh. The earlier file is {earlier}.");
        }

        WholeFile.WriteText(target, draft.Text);
    }

    private static void Print(Output output, SettingsDraft draft, string extract, string target)
    {
        var basis = draft.Rows > 0 ? $" from {draft.Rows:N0} rows" : "";
        output.Line($"Drafted {target}{basis}.");
        if (draft.Findings.Count > 0)
        {
            var rows = draft.Findings.Select(
                string[] (found) => [found.Key.Split('.')[^1], found.Column, found.Evidence]
            );
            output.Table(["Part", "Column", "Evidence"], rows, textColumns: 3);
        }

        if (draft.Book is not null)
            output.Heading(draft.Book.Sentence());

        foreach (var note in draft.Notes)
            output.Line($"- {note}");

        foreach (var task in draft.ToDo)
            output.Warning($"To do: {task}");

        var lead = draft.ToDo.Any() ? "After that" : "Next";
        var config = target == SettingsFile.DefaultName ? "" : $" --config {target}";
        output.Verbatim($"{lead}: lapse run {extract}{config}");
    }
}
