using System.CommandLine;

namespace LapsePipeline.Worker.Commands;

/// <summary>'lapse' itself: the global options, and the commands in the order of --help.</summary>
internal static class LapseCommand
{
    public static RootCommand Create()
    {
        var lapse = new RootCommand(
            "Learn how long insurance policies last, and who lapses. Start with 'lapse demo'."
        )
        {
            Options.Config,
            Options.Data,
            Options.Json,
            Options.LogFormat,
            DemoCommand.Create(),
            InitCommand.Create(),
            DriversCommand.Create(),
            RunCommand.Create(),
            LoadCommand.Create(),
            RejectsCommand.Create(),
            RevertCommand.Create(),
            PoliciesCommand.Create(),
            EraseCommand.Create(),
            ShowCommand.Create(),
            QueryCommand.Create(),
            ExploreCommand.Create(),
            ReportCommand.Create(),
            ExportCommand.Create(),
            PredictCommand.Create(),
            RankCommand.Create(),
            BacktestCommand.Create(),
            ServeCommand.Create(),
            StatusCommand.Create(),
            ApproveCommand.Create(),
            PublishCommand.Create(),
            CompactCommand.Create(),
            BackupCommand.Create(),
            ReproduceCommand.Create(),
            GraduateCommand.Create(),
            SimulateCommand.Create(),
        };
        lapse.Directives.Clear();
        return lapse;
    }
}
