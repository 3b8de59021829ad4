using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// An inception is a date that is nearly always there and comes first, apart from a birth date,
/// which lies decades earlier.
/// </summary>
internal sealed class InceptionChoice(ColumnSample sample, Reading reading)
{
    private const string Part = nameof(ColumnSettings.InceptionDate);

    // Policies that were never taken up may lack one.
    private const double LeastFilled = 0.85;
    private const double LeastPassed = 0.9;

    private const int DaysInYear = 365;
    private const int YoungestHolder = 10 * DaysInYear;
    private const int TypicalHolder = 20 * DaysInYear;

    // A date soon before another may be the application, and one long before the driving licence.
    private const int SoonAfter = 92;
    private const int LongAfter = 7 * DaysInYear;

    /// <summary>Null if no column could be one.</summary>
    public SampledColumn? Birth { get; private set; }

    /// <summary>Null if no column could be one.</summary>
    public SampledColumn? Choose()
    {
        var dates = sample.Usable.Where(column => column.IsDates).ToList();
        var candidates = dates.FindAll(IsAlwaysThere);
        Birth = sample.Named(reading.Given.BirthDate)
            ?? dates.Find(column => column.Suggests(HeaderHint.Birth))
            ?? candidates.Find(column => IsDecadesBefore(column, candidates, dates));
        if (reading.Given.InceptionDate is { } given)
            return sample.Named(given) is { IsDates: true } named
                ? reading.Choose(Part, named, "")
                : null;

        candidates.RemoveAll(column => column == Birth);
        if (candidates.Count == 0)
            return ByNameAlone();

        var inOrder = candidates.OrderBy(column => column.FilledDays().Average()).ToList();
        var usual = sample.WithUsualName(ColumnNames.InceptionDate);
        var hinted = inOrder.Find(column => column == usual)
            ?? inOrder.Find(column =>
                column.Suggests(HeaderHint.Inception) && !column.Suggests(HeaderHint.Event)
            );
        if (hinted is not null && RivalsOf(hinted, inOrder) is [_, ..] others)
            return reading.AskColumn(
                Part,
                "On which date did the policy first start?",
                [.. others, hinted]
            );
        if (hinted is not null)
            return reading.Choose(Part, hinted, $"{Presence(hinted)}, and its name suggests it");

        var first = inOrder[0];
        var rivals = inOrder.FindAll(later => later == first || MayStartInstead(first, later));
        return rivals.Count > 1
            ? reading.AskColumn(Part, "Which date does cover start on?", rivals)
            : reading.Choose(Part, first, $"{Presence(first)}, and it comes first");
    }

    private static string Presence(SampledColumn column) =>
        $"a date in {column.FilledShare:0%} of rows";

    // A name can mislead. The latest renewal is an anniversary of the true inception, and a
    // customer may be older than the policy.
    private List<SampledColumn> RivalsOf(SampledColumn named, List<SampledColumn> candidates)
    {
        const double fewRenewed = 0.2;
        bool IsRenewedBy(SampledColumn earlier) =>
            earlier.GapsTo(named).Share(gap => gap >= DaysInYear) >= fewRenewed
            && earlier
                .Filled.Where(named.Has)
                .Share(row =>
                    Days.Digits(earlier.Days[row]) % 10_000 == Days.Digits(named.Days[row]) % 10_000
                ) >= LeastPassed
            && earlier.Values.Count > 1
            && named.FilledDays().DistinctBy(day => Days.Digits(day) % 10_000).Count() > 1;
        bool MayStartPolicy(SampledColumn later) =>
            named.Suggests(HeaderHint.Holder)
            && later.Follows(named)
            && !later.Suggests(HeaderHint.Exit)
            && later.ClosingDay() is null
            && sample.Usable.Any(exits =>
                exits.IsDates && !candidates.Contains(exits) && exits.Follows(later)
            );

        return candidates.FindAll(other =>
            other != named && (IsRenewedBy(other) || MayStartPolicy(other))
        );
    }

    // So that a file with many bad dates is told of them.
    private SampledColumn? ByNameAlone() =>
        sample.WithUsualName(ColumnNames.InceptionDate) is { IsDates: true } usual
            ? reading.Choose(Part, usual, "its name")
            : null;

    private bool IsAlwaysThere(SampledColumn column) =>
        column.FilledShare >= LeastFilled
        && column.Filled.Share(row => column.HasPassed(row, sample.Today + DaysInYear))
            >= LeastPassed;

    // With only two dates, the later may be an end date after a long life, so it must vary, and
    // must not look like one.
    private static bool IsDecadesBefore(
        SampledColumn column,
        List<SampledColumn> candidates,
        List<SampledColumn> dates
    )
    {
        var others = dates.Where(other => other != column).ToList();
        var hasInceptionAfter = candidates.Exists(other =>
            other != column
            && other.Values.Count > 1
            && (others.Count > 1 || other.ClosingDay() is null)
        );

        bool IsLongAfter(SampledColumn other)
        {
            var gaps = column.GapsTo(other);
            return gaps.Quantile(0.05) >= YoungestHolder || gaps.Median() >= TypicalHolder;
        }

        return hasInceptionAfter
            && !column.Suggests(HeaderHint.Inception)
            && others.TrueForAll(IsLongAfter);
    }

    // A rival must itself come before some date that could be an exit.
    private bool MayStartInstead(SampledColumn first, SampledColumn later)
    {
        var gap = first.GapsTo(later).Median();
        var isNamedOtherwise = later.Suggests(HeaderHint.Event) || later.Suggests(HeaderHint.Exit);
        var isSoonOrLongAfter = gap is not (0 or (> SoonAfter and < LongAfter));
        if (isNamedOtherwise || !isSoonOrLongAfter)
            return false;

        var exits = sample.Usable.Where(column =>
            column.IsDates && column != first && column != later && column != Birth
        );
        return later.Values.Count > 1
            && later.ClosingDay() is null
            && exits.Any(column =>
                column.Follows(later) && later.GapsTo(column).Median() > SoonAfter
            );
    }
}
