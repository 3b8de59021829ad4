using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving.Basis;

/// <summary>
/// The overrides that concern one segment. Each applies to every group that has all the levels that
/// it names. Of several, the one that names most wins, and then the first in the file.
/// </summary>
internal sealed class Overrides(GroupedBook book, Segment segment)
{
    private readonly BasisOverride[] _mostSpecificFirst =
    [
        .. (book.Plan.Settings.Overrides ?? []).OrderByDescending(stated => stated.Levels.Count),
    ];

    /// <summary>
    /// Why an override would change no rate that a policy is given. Null if it would.
    /// </summary>
    public static string? WhyUnused(BasisOverride stated, GroupedBook book)
    {
        if (stated.FirstYear > book.AssumptionYears)
        {
            return $"the basis ends at policy year {book.AssumptionYears}, before year "
                + $"{stated.FirstYear}. "
                + "Raise Study.AssumptionYears, or remove the row.";
        }

        foreach (var (name, level) in stated.Levels)
        {
            if (WhyUnknown(name, level, book) is { } reason)
                return reason;
        }

        bool HasPolicies(Segment segment) =>
            segment.Cells.Any(cell =>
                Matches(stated, book, segment, book.Factors.Own, cell.Levels)
            );
        return book.Segments.Any(HasPolicies)
            ? null
            : "no policy is in the group "
                + $"{GroupLabel.Of(stated.Levels.Select(level => (level.Key, level.Value)))}. "
                + "Remove its rates.";
    }

    public double? RateFor(ReportedGroup group, int policyYear)
    {
        bool Applies(BasisOverride stated) =>
            policyYear >= stated.FirstYear
            && policyYear <= stated.LastYear
            && Matches(stated, book, segment, group.Factors, group.Levels);

        return Array.Find(_mostSpecificFirst, Applies)?.Rate;
    }

    private static string? WhyUnknown(string name, string level, GroupedBook book)
    {
        var position = Array.FindIndex(book.Columns, column => column.Settings.AnswersTo(name));
        if (position < 0)
            return $"'{name}' is no factor or segment column of this study. Add it to Study.Factors.";

        var labels = book.Columns[position].Labels;
        if (
            !labels
                .Append(FactorSettings.MissingLabel)
                .Contains(level, StringComparer.OrdinalIgnoreCase)
        )
            return $"{name} has no level '{level}'. Its levels are {ColumnNames.Listed(labels)}.";

        var factor = position - book.Plan.SegmentColumns.Length;
        var isColumnOfBasis = factor < 0 || book.Plan.BasisFactors?.Contains(factor) == true;
        return isColumnOfBasis
            ? null
            : $"the rate is for a level of {name}, and the basis does not vary by that. "
                + "Add it to Study.Basis.By.";
    }

    private static bool Matches(
        BasisOverride stated,
        GroupedBook book,
        Segment segment,
        int[] factors,
        int[] levels
    )
    {
        var ofSegment = book.Columns.Zip(segment.Levels);
        var ofGroup = factors
            .Select(factor => book.Columns[book.Plan.SegmentColumns.Length + factor])
            .Zip(levels);

        bool IsHeld(KeyValuePair<string, string> named) =>
            ofSegment
                .Concat(ofGroup)
                .Any(held =>
                    held.First.Settings.AnswersTo(named.Key)
                    && StudyPlan.Same(held.First.LabelOf(held.Second), named.Value)
                );

        return stated.Levels.All(IsHeld);
    }
}
