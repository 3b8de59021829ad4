using LapsePipeline.Drafting;

namespace LapsePipeline.Worker.Terminal;

/// <summary>Puts a draft's open choices to whoever is at the terminal.</summary>
internal static class Interview
{
    public static bool IsPossible(Output output) =>
        !output.IsJson && !Console.IsInputRedirected && !Console.IsOutputRedirected;

    /// <summary>False if the user left one open, and so wants no more questions.</summary>
    public static bool Ask(
        Output output,
        IReadOnlyList<Question> questions,
        Answers answers,
        CancellationToken cancellation
    )
    {
        var given = new HashSet<string>();
        foreach (var question in questions)
        {
            var remaining = question with { Options = [.. question.Options.Except(given)] };
            if (remaining.Options.Count == 0)
                break;

            if (Answer(output, remaining, cancellation) is not { } answer)
                return false;

            answers.Add(question, answer);
            if (question.Status is not null)
                continue;

            // Later questions took the first option for granted, so after another they are drawn up
            // again.
            if (answer != question.Assumed)
                break;
            if (answer.Length > 0)
                given.Add(answer);
        }

        return true;
    }

    private static string? Answer(Output output, Question question, CancellationToken cancellation)
    {
        output.Heading(question.Text);
        foreach (var (index, option) in question.Options.Index())
        {
            var outcome = question.Outcomes.TryGetValue(option, out var counts)
                ? $": {counts}"
                : "";
            output.Line($"  {index + 1}. {(option.Length == 0 ? "(none)" : option)}{outcome}");
        }

        while (true)
        {
            Console.Out.Write("Number, or Enter to leave it open: ");
            var typed = ReadLine(cancellation);
            if (string.IsNullOrWhiteSpace(typed))
                return null;

            var isNumber = int.TryParse(typed, out var number);
            if (isNumber && number >= 1 && number <= question.Options.Count)
                return question.Options[number - 1];
        }
    }

    // Reading blocks, so it is done aside, or Ctrl-C would wait for Enter.
    private static string? ReadLine(CancellationToken cancellation) =>
        Task.Run(Console.ReadLine, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
}
