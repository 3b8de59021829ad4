using System.CommandLine;
using System.CommandLine.Parsing;
using LapsePipeline.Results;
using LapsePipeline.Settings;

namespace LapsePipeline.Worker;

/// <summary>The options that several commands share.</summary>
internal static class Options
{
    public static readonly Option<string> Config = new("--config")
    {
        Description = "Settings file [default: lapse.json, if present]",
        HelpName = "FILE",
        Recursive = true,
    };

    public static readonly Option<string> Data = new("--data")
    {
        Description = "Data directory [default: data]",
        HelpName = "DIR",
        Recursive = true,
    };

    public static readonly Option<bool> Json = new("--json")
    {
        Description = "Print the result as one JSON document",
        Recursive = true,
    };

    public static readonly Option<LogFormat?> LogFormat = new("--log-format")
    {
        Description = "Form of the logs on standard error",
        HelpName = "text|json",
        Recursive = true,
    };

    public static readonly Option<long?> Run = new("--run")
    {
        Description = "The run to read [default: the latest]",
        HelpName = "ID",
    };

    public static readonly Option<bool> Replace = new("--replace")
    {
        Description = "Make the files the whole book: policies that they omit are removed",
    };

    public static readonly Option<DateOnly?> CutOff = Date(
        "--cut-off",
        "The last day observed "
            + "[default: Study.CutOff, else the last month end that the data reaches]"
    );

    public static readonly Option<DateOnly?> AsAt = Date(
        "--as-at",
        "The day that the extract describes [default: from its as-at column, name or dates]"
    );

    public static readonly Option<OmittedMeaning?> Omitted = new("--omitted")
    {
        Description =
            "What became of the policies in force that the file "
            + "omits [default: Input.OmittedMeans]",
    };

    public static readonly Option<string[]> Accept = new("--accept")
    {
        Description = $"Let the files past one guard: {string.Join(", ", Guards.Codes)}",
        HelpName = "CODE",
    };

    public static readonly Option<string> IdPrefix = new("--id-prefix")
    {
        Description =
            "Put this before each id, for a second system whose ids overlap with the book's",
        HelpName = "TEXT",
    };

    public static readonly Option<string> Segment = new("--segment")
    {
        Description = "One segment, such as product=a",
        HelpName = "LABEL",
    };

    public static readonly Option<string> Model = new("--model")
    {
        Description = "A model other than the chosen one",
        HelpName = "NAME",
    };

    public static readonly Option<string> Distribution = new("--distribution")
    {
        Description = "A distribution other than the model's best",
        HelpName = "NAME",
    };

    /// <summary>What --segment, --model and --distribution ask for.</summary>
    public static ModelChoice Choice(Invocation call) =>
        new(call.Get(Segment), call.Get(Model), call.Get(Distribution));

    public static Option<string> Out(string description) =>
        new("--out") { Description = description, HelpName = "PATH" };

    public static Option<DateOnly?> Date(
        string name,
        string description,
        bool isRequired = false
    ) =>
        new(name)
        {
            Description = description,
            HelpName = "DATE",
            Required = isRequired,
            CustomParser = argument => ParseDate(name, argument),
        };

    private static DateOnly? ParseDate(string name, ArgumentResult argument)
    {
        var text = argument.Tokens[0].Value;
        var date = SettingsRules.ParseDate(text);

        // A month may be given without its day: --first-month 2016-01.
        if (date is null && name.EndsWith("month", StringComparison.Ordinal))
            date = SettingsRules.ParseDate(text + "-01");

        if (date is null)
            argument.AddError($"{name} is '{text}', and must be a date written like 2025-12-31.");

        return date;
    }
}
