using System.CommandLine;
using LapsePipeline.Predicting;
using LapsePipeline.Results;
using LapsePipeline.Worker.Terminal;

namespace LapsePipeline.Worker.Commands;

internal static class PredictCommand
{
    private const string Description =
        "The chance of lapse, remaining median, index, risk score and value "
        + "of one policy or of each in a file";

    private static readonly Argument<string[]> SubjectArgument = new("FACTOR=VALUE|FILE")
    {
        Description = "One policy's values, such as age=30 score=Low, or an extract to score",
        DefaultValueFactory = _ => [],
    };

    private static readonly Option<double?> DurationOption = new("--duration")
    {
        Description = "Months that the policy has been in force [default: 0]",
        HelpName = "MONTHS",
    };

    private static readonly Option<double?> AmountOption = new("--amount")
    {
        Description = "The policy's amount, for its present value [default: 1]",
        HelpName = "AMOUNT",
    };

    private static readonly Option<int> MonthsOption = new("--months")
    {
        Description = "How far ahead to look",
        HelpName = "N",
        DefaultValueFactory = _ => 12,
    };

    private static readonly Option<string> OutOption = Options.Out(
        "The CSV file for an extract's scores [default: standard output]"
    );

    public static Command Create()
    {
        var command = new Command("predict", Description)
        {
            SubjectArgument,
            DurationOption,
            AmountOption,
            MonthsOption,
            OutOption,
            Options.Run,
            Options.Segment,
            Options.Model,
            Options.Distribution,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        using var results = ResultStore.Require(call.Pipeline.Data);
        var run = results.Succeeded(call.Get(Options.Run));

        var months = call.Get(MonthsOption);
        var duration = call.Get(DurationOption) ?? 0;
        CheckRanges(months, duration);
        var predictor = new Predictor(results, run, Options.Choice(call), months);

        var subject = call.Get(SubjectArgument);
        if (subject is [var only] && IsFileName(only))
            ScoreFile(call, predictor, only);
        else
            PredictOne(call, predictor, subject, duration);
    }

    private static void CheckRanges(int months, double duration)
    {
        if (months is >= 1 and <= Limits.Months && duration is >= 0 and <= Limits.Months)
            return;

        throw LapseException.Usage(
            $"--months must lie between 1 and {Limits.Months}, "
                + $"and --duration between 0 and {Limits.Months}."
        );
    }

    // A file's name may hold an equals sign too, as in year=2025/book.parquet.
    private static bool IsFileName(string argument) =>
        File.Exists(argument) || !argument.Contains('=', StringComparison.Ordinal);

    private static void PredictOne(
        Invocation call,
        Predictor predictor,
        string[] pairs,
        double duration
    )
    {
        if (call.Get(OutOption) is not null)
            throw LapseException.Usage("--out is for scoring a file. For one policy, use --json.");

        var amount = call.Get(AmountOption) ?? 1;
        if (!double.IsFinite(amount) || amount < 0)
            throw LapseException.Usage("--amount must be a number from 0.");

        var prediction = predictor.Predict(FactorValues(pairs), duration, amount);
        PredictionView.Print(call.Output, prediction);
        PredictionView.PrintOutlook(
            call.Output,
            prediction,
            amount,
            predictor.Plan.Study.Projection ?? new()
        );
        call.Output.Result(() => RowMap.AsDictionary(prediction));
    }

    private static Dictionary<string, string> FactorValues(string[] pairs)
    {
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var pair in pairs)
        {
            var parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts is not [var factor, var value] || values.ContainsKey(factor))
            {
                throw LapseException.Usage(
                    $"'{pair}' is not understood. "
                        + "Give each factor once, like age=30, or the name of one file."
                );
            }

            values.Add(factor, value);
        }

        return values;
    }

    private static void ScoreFile(Invocation call, Predictor predictor, string extract)
    {
        if (call.Get(DurationOption) is not null)
        {
            throw LapseException.Usage(
                "--duration is for one policy. "
                    + "In a file, each duration runs from inception to the run's cut-off."
            );
        }

        if (call.Get(AmountOption) is not null)
            throw LapseException.Usage(
                "--amount is for one policy. In a file, each has its own: see Input.Columns.Amount."
            );

        if (call.Get(OutOption) is { } target)
            WriteScores(call, predictor, extract, target);
        else
            PrintScores(call, predictor, extract);
    }

    private static void PrintScores(Invocation call, Predictor predictor, string extract)
    {
        if (call.Output.IsJson)
            throw LapseException.Usage(
                "A file's scores are CSV. With --json, give --out for them."
            );

        using var standardOutput = Console.OpenStandardOutput();
        Score(call, predictor, extract, standardOutput);
    }

    private static void WriteScores(
        Invocation call,
        Predictor predictor,
        string extract,
        string target
    )
    {
        if (Path.GetFullPath(target) == Path.GetFullPath(extract))
            throw LapseException.Usage("--out is the extract itself. Choose another file.");

        ScoreCounts counts = default;
        WholeFile.WritePrivate(target, file => counts = Score(call, predictor, extract, file));

        var (scored, unscored) = counts;
        var rest = unscored > 0 ? $" {unscored:N0} more rows have only a note that says why." : "";
        call.Output.Line($"Wrote {scored:N0} scores to {target}.{rest}");
        call.Output.Result(() =>
            new
            {
                File = target,
                counts.Scored,
                counts.Unscored,
            }
        );
    }

    private static ScoreCounts Score(
        Invocation call,
        Predictor predictor,
        string extract,
        Stream output
    )
    {
        var today = call.Pipeline.Today;
        var scorer = new ExtractScorer(
            predictor,
            call.Pipeline.Data,
            extract,
            call.Settings,
            today,
            call.Stopping
        );
        return scorer.WriteTo(output);
    }
}
