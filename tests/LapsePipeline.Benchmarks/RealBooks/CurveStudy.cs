using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Benchmarks.RealBooks;

/// <summary>
/// The chosen curves against Kaplan–Meier on the same policies. A curve that chases noise would
/// pass that, so they are also judged on policies that they were not fitted to.
/// </summary>
internal static class CurveStudy
{
    private const int LeastPolicies = 200;
    private const int LeastAtRisk = 30;
    private const double MostContradicted = 0.05;

    private static readonly int[] Months = [6, 12, 18, 24, 30, 36, 42, 48, 54, 60];

    public static bool Passes(string directory)
    {
        MarkdownTable.Headings(
            "Book",
            "Chosen",
            "Medians contradicted",
            "Survival contradicted",
            "Log-likelihood gained on the other half"
        );
        var verdicts = RealBook.OfInsurers.Select(book => Judge(book, directory)).ToList();
        return ShareFalse(verdicts.SelectMany(verdict => verdict.Medians)) <= MostContradicted
            && ShareFalse(verdicts.SelectMany(verdict => verdict.Survival)) <= MostContradicted
            && verdicts.TrueForAll(verdict => verdict.Gain > 0);
    }

    private static Verdict Judge(RealBook book, string directory)
    {
        var lines = File.ReadAllLines(Path.Combine(directory, book.File));
        var chosen = Fit(book, lines).Chosen;
        var verdict = new Verdict([], [], GainOverBestLaw(book, lines));
        var rows = lines.Skip(1).Select(line => line.Replace("\"", "").Split(','));
        foreach (var group in rows.GroupBy(book.GroupOf))
        {
            var spells = group.Select(row => Spell.Of(row, book)).OfType<Spell>().ToList();
            if (spells.Count >= LeastPolicies)
                Compare(CurveOf(chosen, group.Key), new KaplanMeier(spells), verdict);
        }

        MarkdownTable.Row(
            book.Name,
            chosen.Key.Distribution,
            CountFalse(verdict.Medians),
            CountFalse(verdict.Survival),
            $"{verdict.Gain:N0}"
        );
        return verdict;
    }

    private static void Compare(SurvivalCurve curve, KaplanMeier observed, Verdict verdict)
    {
        if (curve.Median?.Value is { } median && observed.AtRisk(median) >= LeastAtRisk)
            verdict.Medians.Add(observed.Allows(0.5, median));

        foreach (var month in Months.Where(month => observed.AtRisk(month) >= LeastAtRisk))
            verdict.Survival.Add(observed.Allows(curve.Survival(month).Value, month));
    }

    // The law is the one that does best on the other half, which if anything favours the laws.
    private static double GainOverBestLaw(RealBook book, string[] lines)
    {
        var rows = lines[1..];
        new Random(1).Shuffle(rows);
        var fitted = Fit(book, [lines[0], .. rows[..(rows.Length / 2)]]);
        var heldOut = Fit(book, [lines[0], .. rows[(rows.Length / 2)..]]).Fits[^1].Table;

        double LogLikelihood(Fit fit) =>
            heldOut.Groups.Sum(group =>
                CurveOf(fit, group.Label).LogLikelihood(group.Monthly.Rows).Value
            );

        var fullest = fitted.Fits.Where(fit => fit.Plan == fitted.Fits[^1].Plan).ToList();
        var laws = fullest.Where(fit => fit.Model.Distribution.IsParametric);
        return LogLikelihood(fullest.Single(fit => fit.IsByMonth)) - laws.Max(LogLikelihood);
    }

    private static SegmentFits Fit(RealBook book, string[] lines)
    {
        using var loaded = new LoadedBook(book, lines);
        return loaded.FitAt(book.CompleteTo);
    }

    /// <summary>The chosen model may lack some of the label's factors.</summary>
    private static SurvivalCurve CurveOf(Fit fit, string label)
    {
        var levels = label.Split(", ");
        var group = fit.Table.Groups.Single(group =>
            group.IsEveryone || group.Label.Split(", ").All(levels.Contains)
        );
        return fit.Curve(group);
    }

    private static double ShareFalse(IEnumerable<bool> allowed) =>
        allowed.Average(isAllowed => isAllowed ? 0.0 : 1.0);

    private static string CountFalse(List<bool> allowed) =>
        $"{allowed.Count(isAllowed => !isAllowed)} of {allowed.Count}";

    /// <summary>For each figure, whether Kaplan–Meier allows it.</summary>
    private sealed record Verdict(List<bool> Medians, List<bool> Survival, double Gain);
}
