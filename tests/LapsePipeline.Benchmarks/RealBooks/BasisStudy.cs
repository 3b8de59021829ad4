using LapsePipeline.Drafting;
using LapsePipeline.Settings;

namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>
/// Sets a basis at each cut-off, and applies it to the policy years that begin in the next twelve
/// months. Those years, and common practice, are counted here from the file itself.
/// </summary>
internal static class BasisStudy
{
    private static readonly (string Name, BasisSettings Basis)[] Methods =
    [
        ("Drafted", StudyDraft.Basis),
        ("All years", new()),
        ("Last year", new() { Years = 1 }),
        ("3 years", new() { Years = 3 }),
        ("Half-life 0.5", new() { HalfLifeYears = 0.5 }),
        ("Half-life 2", new() { HalfLifeYears = 2 }),
    ];

    /// <summary>Whether the drafted basis does no worse than practice, in all and on whole life.</summary>
    public static bool Passes(string directory)
    {
        MarkdownTable.Headings(["Book", "Practice", .. Methods.Select(method => method.Name)]);
        var errors = RealBook.All.ToDictionary(
            book => book.Name,
            book => MeanErrors(book, directory)
        );
        errors["All"] = Means([.. errors.Values]);
        foreach (var (name, ofBook) in errors)
            MarkdownTable.Row([name, .. ofBook.Select(error => $"{error:0.000}")]);

        bool BeatsPractice(string name) =>
            errors[name] is [var practice, var drafted, ..] && drafted <= practice;
        return BeatsPractice("All") && BeatsPractice("Whole life");
    }

    private static double[] Means(List<double[]> rows) =>
        [.. rows[0].Select((_, column) => rows.Average(row => row[column]))];

    // That of practice, then that of each method.
    private static double[] MeanErrors(RealBook book, string directory)
    {
        var lines = File.ReadAllLines(Path.Combine(directory, book.File));
        var years = lines.Skip(1).SelectMany(line => PolicyYears(line, book)).ToList();
        using var loaded = new LoadedBook(book, lines);

        double[] ErrorsAt(DateOnly cutOff)
        {
            var practice = Practice(years, cutOff);

            // Practice has no rate for a policy year that nobody had completed, so none is judged on it.
            var next = years.FindAll(year =>
                year.Opens > cutOff
                && year.Opens <= cutOff.AddYears(1)
                && practice.ContainsKey(year.Number)
            );
            var bases = Methods.Select(method =>
                loaded.BasisAt(cutOff, method.Basis).Index().ToDictionary()
            );
            return [.. bases.Prepend(practice).Select(rates => Error(rates, next))];
        }

        return Means([.. book.BasisCutOffs.Select(ErrorsAt)]);
    }

    // The raw rates of the policy years that ended in the last three years.
    private static Dictionary<int, double> Practice(List<PolicyYear> years, DateOnly cutOff)
    {
        var recent = years.Where(year =>
            year.LastDay <= cutOff && year.LastDay > cutOff.AddYears(-3)
        );
        return recent
            .GroupBy(year => year.Number)
            .ToDictionary(
                alike => alike.Key,
                alike => alike.Count(year => year.HasLapse) / alike.Sum(year => year.Exposure)
            );
    }

    private static double Error(Dictionary<int, double> rates, List<PolicyYear> years)
    {
        double Gap(IGrouping<int, PolicyYear> alike)
        {
            var expected = alike.Sum(year => year.Exposure) * rates[alike.Key];
            return Math.Abs(alike.Count(year => year.HasLapse) - expected);
        }

        return years.GroupBy(year => year.Number).Sum(Gap) / years.Count(year => year.HasLapse);
    }

    // Those that the file has from start to end. Another exit is exposed for half of its year.
    private static IEnumerable<PolicyYear> PolicyYears(string line, RealBook book)
    {
        var fields = line.Replace("\"", "").Split(',');
        var inception = DateOnly.Parse(fields[1]);
        var isLapse = fields[3] is "Lapsed" or "Surrender";
        var hasLeft =
            fields[3] is not ("Active" or "In force") && DateOnly.TryParse(fields[2], out _);
        var exit = hasLeft ? DateOnly.Parse(fields[2]) : DateOnly.MaxValue;

        for (var number = 0; inception.AddYears(number) <= exit; number++)
        {
            var opens = inception.AddYears(number);
            var lastDay = inception.AddYears(number + 1).AddDays(-1);
            if (lastDay > book.CompleteTo)
                yield break;

            var leaves = exit <= lastDay;
            if (opens >= book.ObservedFrom)
                yield return new PolicyYear(
                    number,
                    opens,
                    lastDay,
                    leaves && !isLapse ? 0.5 : 1,
                    leaves && isLapse
                );
        }
    }

    /// <param name="Number">The first is 0.</param>
    private sealed record PolicyYear(
        int Number,
        DateOnly Opens,
        DateOnly LastDay,
        double Exposure,
        bool HasLapse
    );
}
