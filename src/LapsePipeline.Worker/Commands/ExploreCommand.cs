using System.CommandLine;
using System.Net;
using LapsePipeline.Exploring;
using LapsePipeline.Worker.Web;

namespace LapsePipeline.Worker.Commands;

internal static class ExploreCommand
{
    private const string Description =
        "Serve the explorer, a page for asking the book anything, to this machine";

    private static readonly Option<int> PortOption = new("--port")
    {
        Description = "On 127.0.0.1. 0 takes any that is free",
        HelpName = "N",
        DefaultValueFactory = _ => 8717,
    };

    public static Command Create() =>
        Invocation.Handle(new Command("explore", Description) { PortOption }, Execute);

    private static void Execute(Invocation call)
    {
        var port = call.Get(PortOption);
        if (port is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
            throw LapseException.Usage($"--port must lie between 0 and {IPEndPoint.MaxPort}.");

        call.IsService = true;
        var log = call.Log;
        using var server = new ExplorerServer(
            new Explorer(() => call.Pipeline),
            new Access(new IPEndPoint(IPAddress.Loopback, port), token: null) { IsReadOnly = true },
            bug => log.Error("A request failed: {Details:l}", bug.ToString())
        );
        var address = server.Start("Choose another --port, or 0 for any that is free.");
        call.Output.Verbatim($"The explorer is at {address}/ until you press Ctrl+C.");
        call.Output.Result(() => new { Url = $"{address}/" });
        call.Stopping.WaitHandle.WaitOne();
    }
}
