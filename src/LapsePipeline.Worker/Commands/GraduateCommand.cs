using System.CommandLine;
using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Intake.Rates;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Results;
using LapsePipeline.Survival;
using LapsePipeline.Worker.Terminal;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Worker.Commands;

internal static class GraduateCommand
{
    private const string Description = "Smooth a table of raw rates with a law; needs no database";
    private const string RateFormat = "0.00000";

    private static readonly Argument<string> FileArgument = new("FILE")
    {
        Description = "A table of age or duration, exposure and events, or one column of lifetimes",
    };

    private static readonly Option<string> LawOption = new("--law")
    {
        Description = LawNames,
        HelpName = "NAME",
        Required = true,
    };

    private static readonly Option<bool> LeastSquaresOption = new("--least-squares")
    {
        Description = "Fit by weighted least squares instead of likelihood",
    };

    private static readonly Option<double?> PivotOption = new("--pivot")
    {
        Description = "Where logit_pivot bends [default: the best row]",
        HelpName = "X",
    };

    private static readonly Option<string> ReferenceOption = new("--reference")
    {
        Description = "The table of rates that brass is positioned against",
        HelpName = "FILE",
    };

    private static readonly Option<bool> MedianRanksOption = new("--median-ranks")
    {
        Description = "For a sample, use F = (i - 0.3)/(n + 0.4) instead of i/(n + 1)",
    };

    private static readonly Option<string> OutOption = Options.Out(
        "Write the raw and graduated rates as CSV"
    );

    private static string LawNames => string.Join(", ", GraduationLaw.All.Select(law => law.Name));

    public static Command Create()
    {
        var command = new Command("graduate", Description)
        {
            FileArgument,
            LawOption,
            LeastSquaresOption,
            PivotOption,
            ReferenceOption,
            MedianRanksOption,
            OutOption,
        };
        return Invocation.Handle(command, Execute);
    }

    private static void Execute(Invocation call)
    {
        var law = ChooseLaw(call);
        var graduation = Fit(call, law);

        var rows = GraduationResults.Rows("", law, graduation).ToList();
        var fit = rows.OfType<GraduationRow>().Single();
        var parameters = rows.OfType<GraduationParameterRow>().ToList();
        var rates = rows.OfType<GraduatedRateRow>().Select(ToRate).ToList();

        PrintParameters(call.Output, fit, parameters);
        PrintQuality(call.Output, fit);
        if (call.Get(OutOption) is { } target)
            WriteRates(call.Output, rates, target);
        else
            PrintRates(call.Output, rates);

        call.Output.Result(() => Document(fit, parameters, rates));
    }

    private static GraduationLaw ChooseLaw(Invocation call)
    {
        var name = call.Get(LawOption) ?? "";
        if (GraduationLaw.Named(name) is not { } law)
            throw LapseException.Usage($"--law '{name}' is not known. The laws are {LawNames}.");

        if (law.NeedsReference && call.Get(ReferenceOption) is null)
        {
            throw LapseException.Usage(
                "--law brass needs --reference FILE: a table with the same ages and a rate column."
            );
        }

        return law;
    }

    private static Graduation Fit(Invocation call, GraduationLaw law)
    {
        var options = ReadOptions(call);
        var path = call.Get(FileArgument);
        var file = new RateFile(path, call.Settings.Input);

        var graduation = file.IsSample
            ? law.FitSample(file.Lifetimes(), options)
            : law.Fit(file.RawRates(), options);
        if (graduation.Status == FitStatus.Fitted)
            return graduation;

        throw LapseException.Failed(
            $"{law.Name} could not be fitted to {path}. {graduation.Reason}"
        );
    }

    private static GraduationOptions ReadOptions(Invocation call)
    {
        var isLeastSquares = call.Get(LeastSquaresOption);
        return new GraduationOptions
        {
            Method = isLeastSquares ? GraduationMethod.LeastSquares : GraduationMethod.Likelihood,
            Pivot = call.Get(PivotOption),
            Reference = ReadReference(call),
            UsesMedianRanks = call.Get(MedianRanksOption),
        };
    }

    private static ReferenceTable? ReadReference(Invocation call)
    {
        if (call.Get(ReferenceOption) is not { } path)
            return null;

        return new RateFile(path, call.Settings.Input).Reference();
    }

    private static Rate ToRate(GraduatedRateRow row) =>
        new(
            From: row.FromMonth,
            To: row.ToMonth,
            Exposure: row.Exposure,
            Events: row.Events,
            RawRate: row.RawRate,
            Limits: row.Limits,
            BandLower: row.BandLower,
            BandUpper: row.BandUpper,
            GraduatedRate: row.GraduatedRate
        );

    private static void PrintParameters(
        Output output,
        GraduationRow fit,
        List<GraduationParameterRow> parameters
    )
    {
        var method = Json.Name(fit.Method).Replace('_', ' ');
        output.Heading($"{fit.Law} by {method}");
        output.Table(
            ["Parameter", "Estimate", "Standard error"],
            parameters.Select(ParameterCells)
        );
    }

    private static string[] ParameterCells(GraduationParameterRow row) =>
        [row.Parameter, $"{row.Estimate:G7}", Number(row.StdError, "G4")];

    private static void PrintQuality(Output output, GraduationRow fit)
    {
        if (fit.LogLikelihood is not null)
        {
            output.Line(
                $"Log-likelihood {fit.LogLikelihood:0.000}. "
                    + $"Chi-square {Number(fit.ChiSquare, "N2")} on {fit.Df} df, "
                    + $"p = {Number(fit.PValue, "G3")}."
            );
        }

        if (fit.SumOfSquares is not null)
            output.Line($"Sum of squares {fit.SumOfSquares:G6}.");

        if (fit.StartRSquared is not null)
        {
            output.Line(
                "The line through ln(q[x+1] - q[x]) "
                    + $"has R² {fit.StartRSquared:0.0000} and F {fit.StartF:N1}."
            );
        }

        if (fit.Reason is { } note)
            output.Warning(note);
    }

    private static void WriteRates(Output output, List<Rate> rates, string target)
    {
        WholeFile.WriteText(target, writer => Csv.Write(writer, rates));
        output.Line($"Wrote {rates.Count:N0} rates to {target}.");
    }

    private static void PrintRates(Output output, List<Rate> rates)
    {
        if (rates.Count == 0)
            return;

        output.Line();
        output.Table(
            ["From", "Exposure", "Events", "Raw rate (95% limits)", "Graduated", ""],
            rates.Select(RateCells),
            textColumns: 0
        );
    }

    private static string[] RateCells(Rate rate)
    {
        var isOutside = rate.GraduatedRate < rate.BandLower || rate.GraduatedRate > rate.BandUpper;
        return
        [
            $"{rate.From:0.####}",
            $"{rate.Exposure:#,0.#}",
            $"{rate.Events:#,0.#}",
            WithLimits(rate.RawRate, RateFormat),
            Number(rate.GraduatedRate, RateFormat),
            isOutside ? "outside the band" : "",
        ];
    }

    private static Dictionary<string, object?> Document(
        GraduationRow fit,
        List<GraduationParameterRow> parameters,
        List<Rate> rates
    )
    {
        // A file of rates has no segments.
        var columns = RowMap.AsDictionary(fit).Where(column => column.Key != "segment");
        return new Dictionary<string, object?>(columns)
        {
            ["parameters"] = parameters.Select(ParameterDocument),
            ["rates"] = Output.Objects(rates),
        };
    }

    private static object ParameterDocument(GraduationParameterRow row) =>
        new
        {
            row.Parameter,
            row.Estimate,
            row.StdError,
        };

    /// <summary>
    /// A graduated rate in the file's own unit, which need not be months. Its members are the
    /// columns of the CSV and the JSON, in order.
    /// </summary>
    private sealed record Rate(
        double From,
        double To,
        double Exposure,
        double Events,
        Estimate RawRate,
        string Limits,
        double? BandLower,
        double? BandUpper,
        double? GraduatedRate
    );
}
