using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving.Basis;

/// <summary>Refuses, before anything is fitted, a basis that this book cannot give.</summary>
internal static class BasisCheck
{
    public static void Require(GroupedBook book)
    {
        List<string> problems =
        [
            .. BasisRules.Columns(book.Plan.Basis.By ?? [], book.Plan.Factors),
            .. book.Plan.Clock.HasDates ? Amounts(book) : NeedingDates(book.Plan),
            .. Ultimate(book),
            .. UnusedOverrides(book),
        ];
        if (problems.Count > 0)
            throw LapseException.Usage(string.Join("\n  ", problems));
    }

    private static IEnumerable<string> Amounts(GroupedBook book)
    {
        if (book.Plan.Basis.Measure == Measure.Amount && !book.Tally.HasAmounts)
        {
            yield return "Study.Basis.Measure is Amount, and no policy has an amount. "
                + "Name the column in Input.Columns.Amount and load the extract again, or use Count.";
        }
    }

    private static IEnumerable<string> NeedingDates(StudyPlan plan)
    {
        (string Key, bool IsSet)[] settings =
        [
            ("Study.Basis.Years", plan.Basis.Years is not null),
            ("Study.Basis.HalfLifeYears", plan.Basis.HalfLifeYears is not null),
            ("Study.Basis.Measure as Amount", plan.Basis.Measure == Measure.Amount),
            ("Study.Scenarios", plan.Study.Scenarios is { Length: > 0 }),
            ("Study.Series", plan.Study.Series is { Length: > 0 }),
        ];
        return settings
            .Where(setting => setting.IsSet)
            .Select(setting =>
                $"{setting.Key} needs dates, and this book has durations alone. Remove it."
            );
    }

    private static IEnumerable<string> Ultimate(GroupedBook book)
    {
        if (book.Plan.Basis.UltimateFrom is { } first && first > book.AssumptionYears)
        {
            yield return $"Study.Basis.UltimateFrom is {first}, and Study.AssumptionYears ends the basis "
                + $"at year {book.AssumptionYears}. Lower the one, or raise the other.";
        }
    }

    private static IEnumerable<string> UnusedOverrides(GroupedBook book)
    {
        foreach (var stated in book.Plan.Settings.Overrides ?? [])
        {
            if (Overrides.WhyUnused(stated, book) is { } reason)
                return
                [
                    $"Study.Basis.Overrides: {book.Plan.Basis.Overrides} line {stated.Line}: {reason}",
                ];
        }
        return [];
    }
}
