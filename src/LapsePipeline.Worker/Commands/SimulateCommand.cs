using System.CommandLine;
using LapsePipeline.Generation;

namespace LapsePipeline.Worker.Commands;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var usual = new Simulation();
        var output = Options.Out("The CSV file [default: simulated.csv]");
        var policies = new Option<long>("--policies") { Description = "How many", HelpName = "N", DefaultValueFactory = _ => usual.Policies };
        var seed = new Option<long>("--seed") { Description = "The same seed gives the same book", HelpName = "N", DefaultValueFactory = _ => usual.Seed };
        var distribution = new Option<string>("--distribution") { Description = "weibull, loglogistic, lognormal or exponential", HelpName = "NAME", DefaultValueFactory = _ => usual.Distribution };
        var logLambda = new Option<double?>("--ln-lambda") { Description = "The baseline's ln λ [default: -5.5; for the exponential -4.5]", HelpName = "X" };
        var alpha = new Option<double?>("--alpha") { Description = "The shape [default: 1.3; for the exponential 1]", HelpName = "X" };
        var firstMonth = Options.Date("--first-month", "The first entry month [default: 2016-01]");
        var entryMonths = new Option<int>("--entry-months") { Description = "Months of new business", HelpName = "N", DefaultValueFactory = _ => usual.EntryMonths };
        var cutOff = Options.Date("--cut-off", "The day of the extract [default: 2025-12-31]");
        var otherExits = new Option<double>("--other-exit-rate") { Description = "The yearly chance of another kind of exit", HelpName = "X" };
        var shuffle = new Option<bool>("--shuffle") { Description = "Write the rows in random order" };
        var command = new Command("simulate", "Generate a book with known parameters")
        {
            output, policies, seed, distribution, logLambda, alpha, firstMonth, entryMonths, cutOff, otherExits, shuffle,
        };
        return Invocation.Handle(command, call =>
        {
            var law = call.Get(distribution)?.ToLowerInvariant() ?? usual.Distribution;
            var truth = usual with
            {
                Policies = call.Get(policies),
                Seed = call.Get(seed),
                Distribution = law,
                LnLambda = call.Get(logLambda) ?? (law == "exponential" ? -4.5 : usual.LnLambda),
                Alpha = call.Get(alpha) ?? (law == "exponential" ? 1 : usual.Alpha),
                FirstMonth = call.Get(firstMonth) ?? usual.FirstMonth,
                EntryMonths = call.Get(entryMonths),
                CutOff = call.Get(cutOff) ?? usual.CutOff,
                OtherExitRate = call.Get(otherExits),
                Shuffle = call.Get(shuffle),
            };
            var (simulator, path, rows) = (new BookSimulator(truth), call.Get(output) ?? "simulated.csv", 0L);
            WholeFile.WriteText(path, writer => rows = simulator.Write(writer, call.Stopping));
            call.Output.Verbatim($"""
                Wrote {rows:N0} generated policies to {path}, as at {truth.CutOff.Iso()}.
                The truth: {truth.Distribution} with ln_lambda {truth.LnLambda} and alpha {truth.Alpha}.
                  age under 35, 35-44, 45+: {string.Join(", ", truth.AgeEffects)}
                  score Low, Medium, High:  {string.Join(", ", truth.ScoreEffects)}
                To recover it: lapse run {path} --cut-off {truth.CutOff.Iso()}
                """);
            call.Output.Result(() => new { File = path, Rows = rows, Truth = truth });
        });
    }
}
