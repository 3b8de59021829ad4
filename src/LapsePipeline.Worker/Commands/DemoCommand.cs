using System.CommandLine;
using LapsePipeline.Generation;
using LapsePipeline.Intake;
using LapsePipeline.Running;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class DemoCommand
{
    private const string Description = "Write a sample extract of real counts, and load and run it";

    private const string Introduction =
        "The demo is Louw's (2002) study of 10,077 mortgage-protection policies. "
        + "The counts are real; the exact dates and ages within each cell are generated. "
        + "The thesis has no lapses after each entry month's last interval, so the last weeks "
        + "are incomplete, and the run says so.\n";

    private const string ExampleQuery =
        "SELECT risk_group, median_months FROM latest_lifetimes "
        + "WHERE model = 'age+score' AND distribution = 'weibull'";

    private const string LapseInAClone = "dotnet run --project src/LapsePipeline.Worker --";

    private static readonly Argument<string> DirectoryArgument = new("DIR")
    {
        Description = "Where to put the sample and its results",
        DefaultValueFactory = _ => "demo",
    };

    public static Command Create()
    {
        var command = new Command("demo", Description) { DirectoryArgument };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var extract = WriteSample(call);
        call.Output.Line(Introduction);

        var request = new RunRequest("demo");
        var document = RunCommand.LoadAndRun(
            call,
            [extract],
            request,
            new LoadOptions(),
            writesReport: true
        );

        var data = call.Pipeline.Data;
        document["results"] = data.Results;
        document["report"] = data.Report;
        call.Output.Result(() => document);
        PrintNextSteps(call.Output, data, call.SettingsFile.Name);
    }

    /// <summary>Writes the extract and its settings, and points the invocation at them.</summary>
    /// <returns>The path of the extract.</returns>
    private static string WriteSample(Invocation call)
    {
        var directory = call.Get(DirectoryArgument);
        var extract = Path.Combine(directory, "policies.csv");
        var settings = Path.Combine(directory, SettingsFile.DefaultName);
        var statedData = call.Get(Options.Data);
        var data = statedData ?? Path.Combine(directory, "data");
        var policies = DemoBook.Policies();

        // The demo must never write over someone's own files, or mix its policies into their book.
        RefuseOtherContent(extract, policies);
        RefuseOtherContent(settings, DemoBook.Settings, SettingsOfFirstRelease());
        var store = Path.Combine(data, "policies.db");
        var isEarlierDemo = File.Exists(extract) && statedData is null;
        if (File.Exists(store) && !isEarlierDemo)
            throw NotTheDemos(store);

        WholeFile.WriteText(extract, policies);
        WholeFile.WriteText(settings, DemoBook.Settings);
        call.SettingsFile = new SettingsFile(call.Get(Options.Config) ?? settings, data);
        return extract;
    }

    // Release 1.0 wrote the same settings without the line that lists the laws.
    private static string SettingsOfFirstRelease()
    {
        static bool ListsLaws(string line) =>
            line.Contains(nameof(StudySettings.Distributions), StringComparison.Ordinal);

        return string.Join('\n', DemoBook.Settings.Split('\n').Where(line => !ListsLaws(line)));
    }

    private static void RefuseOtherContent(string path, params string[] ownTexts)
    {
        if (File.Exists(path) && !ownTexts.Contains(File.ReadAllText(path)))
            throw NotTheDemos(path);
    }

    private static LapseException NotTheDemos(string path) =>
        LapseException.Usage(
            $"{path} exists and is not the demo's own, so it was left alone. "
                + "Give another directory: lapse demo DIR"
        );

    private static void PrintNextSteps(Output output, DataDirectory data, string settings) =>
        output.Verbatim(
            $"""

            Open the report:
              {data.Report}
            Query the results:
              sqlite3 {QuotedIfSpaced(data.Results)} "{ExampleQuery}"
            Run your own file (from a clone, 'lapse' is '{LapseInAClone}'):
              lapse init policies.csv
              lapse run policies.csv
            Or ask the demo's book anything, in your browser:
              lapse explore --config {QuotedIfSpaced(settings)} --data {QuotedIfSpaced(data.Root)}
            """
        );

    private static string QuotedIfSpaced(string path) =>
        path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path;
}
