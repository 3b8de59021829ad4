using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Dates;
using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Statuses;

namespace LapsePipeline.Intake.Judging;

/// <summary>
/// Something that a reading of a file implies, and that a real book would not show.
/// </summary>
/// <param name="Evidence">Reads on from the file's name.</param>
internal sealed record Doubt(Guard Guard, string Evidence, string Fix)
{
    /// <summary>Then the reading cannot be right. Otherwise it is only unlikely.</summary>
    public bool IsCertain { get; init; }

    /// <summary>The cut-off under which the reading would be sound, if there is one.</summary>
    public int? CutOff { get; init; }

    /// <summary>The column that would be a better policy id, if there is one.</summary>
    public string? BetterId { get; init; }

    public string Code => Json.Name(Guard);

    public Objection Objection() => new(Guard, Evidence, Fix);

    public Warning Warning(string path) => new(Code, $"{path} {Evidence} {Fix}");
}

/// <summary>
/// Asks whether what a reading implies could be a real book. Most ways to misread a file show in
/// the result, whatever the file looked like, so 'lapse init' and a first load both ask here.
/// </summary>
/// <param name="rows">An even sample of the usable rows.</param>
/// <param name="policies">What was read from each of them.</param>
internal sealed class ReadingCheck(
    Extract extract,
    ImpliedBook book,
    ColumnSample rows,
    List<Policy> policies
)
{
    // Fewer than this show nothing by their share.
    private const int FewestToJudge = 15;
    private const int DaysInWeek = 7;
    private const int DaysInMonth = 31;
    private const int AboutAYear = 400;

    private const string AskForExits = "Ask for an extract with the day on which each policy left.";

    private ExtractLayout Layout => extract.Layout;

    private SampledColumn? Inception => DatesIn(Layout.Inception);

    public IEnumerable<Doubt> Doubts()
    {
        Doubt?[] all = Layout.HasInceptions
            ?
            [
                DatesLongAgo(),
                EndsLookAlike(),
                ExitsContinue(),
                RowsAreNotPolicies(),
                ExitsOnOneDay(),
                KindsOfExit(),
                StayersSeenEarlier() ?? TermsAllEnd(),
                NobodyObserved(),
            ]
            : [KindsOfExit(), NobodyObserved()];
        return all.OfType<Doubt>();
    }

    private SampledColumn? DatesIn(int field) =>
        field >= 0 && rows.Columns[field] is { IsDates: true } column ? column : null;

    private bool HasLeft(int row) =>
        policies[row].Status is PolicyStatus.Lapsed or PolicyStatus.OtherExit;

    private Doubt? DatesLongAgo()
    {
        var isExcelAssumed = extract
            .Warnings()
            .Any(warning => warning.Code == DateSurvey.ExcelSerials);
        if (
            !isExcelAssumed
            || book.Policies == 0
            || Days.Year(book.Latest) >= DayNumbers.FirstLikelyYear
        )
            return null;

        return new Doubt(
            Guard.DatesLongAgo,
            $"has day numbers that end in {Days.Year(book.Latest)} if they count as Excel's do.",
            "Set Input.DayNumbersFrom to the year that they count from: 1960 "
                + "in SAS and Stata, 1970 in R and Unix."
        )
        {
            IsCertain = true,
        };
    }

    // A scheduled end, or the time up to today, is the same for those who left and those who
    // stayed.
    private Doubt? EndsLookAlike()
    {
        int EndOf(int row) =>
            policies[row].Status == PolicyStatus.InForce
                ? DatesIn(Layout.Lapse)?.Days[row] ?? DateReader.None
                : policies[row].Exit;

        var started = rows.AllRows.Where(row => policies[row].Status != PolicyStatus.NeverStarted);
        var stayers = started.Where(row => !HasLeft(row)).ToList();
        var lapses = started.Where(row => policies[row].Status == PolicyStatus.Lapsed).ToList();
        var haveEnds = stayers.Share(row => EndOf(row) >= 0) >= SampledColumn.NearlyAll;
        if (Layout.HasPeriods || Math.Min(stayers.Count, lapses.Count) < FewestToJudge || !haveEnds)
            return null;

        // Real exits mostly come before the ends of those who stay.
        var middle = stayers.Select(EndOf).Median();
        var earlier =
            lapses.Share(row => EndOf(row) < middle) - stayers.Share(row => EndOf(row) < middle);
        if (Math.Abs(earlier) > 0.25)
            return null;

        List<int> all = [.. lapses, .. stayers];
        var spread = all.Select(EndOf).Spread();
        var isOneTerm =
            all.Select(row => EndOf(row) - policies[row].Inception).Spread() <= DaysInWeek;
        var isOneWindow =
            spread <= AboutAYear
            && lapses.Select(row => policies[row].Inception).Spread()
                > 2 * Math.Max(spread, DaysInMonth);
        if (!isOneTerm && !isOneWindow)
            return null;

        var ends = isOneTerm
            ? "one term after they began"
            : $"within {spread / DaysInMonth + 1} month(s) of each other";
        var source = Layout.Headers[Layout.HasDuration ? Layout.Duration : Layout.Lapse];
        return new Doubt(
            Guard.EndsLookAlike,
            $"does not say when anyone left: by '{source}', those who left "
                + $"and those who stayed all end {ends}. "
                + "That is a scheduled end, or the time up to the extract.",
            AskForExits
        )
        {
            IsCertain = true,
        };
    }

    private Doubt? ExitsContinue()
    {
        const int TimesChance = 5;
        var isUsual = book.ContinuedBelow >= Math.Max(FewestToJudge, book.LapsedRows / 2);
        if (!isUsual || book.ContinuedBelow < TimesChance * book.ContinuedAbove)
            return null;

        return new Doubt(
            Guard.ExitsContinue,
            $"has {book.LapsedRows:N0} lapses, and {book.ContinuedBelow:N0} of "
                + "them go on in the next row, which starts "
                + "as they end. These rows are terms, and not policies.",
            "They need a policy id that stays the same from term to "
                + "term; 'lapse init FILE' then folds them."
        )
        {
            IsCertain = true,
        };
    }

    private Doubt? RowsAreNotPolicies()
    {
        if (Layout.HasPeriods || Inception is not { } inception)
            return null;

        var unread = rows.Usable.Where(column => !Layout.Roles.Contains(column.Field)).ToList();
        var isIdPlain =
            Layout.HasIds && rows.WithUsualName(ColumnNames.PolicyId)?.Field == Layout.Id;

        bool GroupsPolicies(RepeatedIds ids) =>
            ids.PeriodAmong(unread) is not null
            || (!isIdPlain && ids.AreVersions)
            || (
                DatesIn(Layout.Lapse) is { } ends && ids.AreTerms(ends, inception, leastShare: 0.6)
            );

        var better = RepeatedIds
            .Among(unread.Where(RepeatedIds.MayBeId), inception)
            .Find(GroupsPolicies);
        if (better is null)
            return null;

        return new Doubt(
            Guard.RowsNotPolicies,
            $"counts each row as a policy, yet {better.Id.Quoted} "
                + "repeats on rows that seem to be of one.",
            "If it is the policy id, name it in Input.Columns.PolicyId, and let "
                + "'lapse init FILE --force' draft the rest."
        )
        {
            BetterId = better.Id.Header,
        };
    }

    // Many extracts give those in force the last day of the study as their end.
    private Doubt? ExitsOnOneDay()
    {
        const int TimesAnyOther = 5;
        var byDay = book.LapsesByDay;
        var (all, most) = (byDay.Sum(), byDay.Max());
        var day = Array.LastIndexOf(byDay, most);
        var mostElsewhere = byDay.Where((_, other) => Math.Abs(other - day) > DaysInWeek).Max();
        var standsOut = most >= Math.Max(FewestToJudge, TimesAnyOther * mostElsewhere);
        if (!standsOut || extract.Input.ExitOfOmitted() is not null)
            return null;

        var isLast =
            day + DaysInWeek
            >= Math.Max(
                ImpliedBook.Quantile(byDay, 0.98),
                policies.Select(policy => policy.Inception).Quantile(0.98)
            );
        var inForce = book.InForce + book.LastSeenByDay.Sum();
        if (isLast && most > inForce)
        {
            return new Doubt(
                Guard.ExitsOnOneDay,
                $"ends {most:N0} of its {all:N0} lapses on {Days.Iso(day)}, the "
                    + "last day. They seem to be still in force.",
                $"Set Study.CutOff to {Days.Iso(day - 1)}, or let 'lapse init "
                    + "FILE' look for a column that says who left."
            )
            {
                IsCertain = true,
                CutOff = day - 1,
            };
        }

        // In a book of under a year's lapses, one renewal day may rightly have most of them.
        var hasSeveralYears =
            ImpliedBook.Quantile(byDay, 0.98) - ImpliedBook.Quantile(byDay, 0.02) > AboutAYear;
        return 4 * most >= all && hasSeveralYears
            ? new Doubt(
                Guard.ExitsOnOneDay,
                $"has {most:N0} of its {all:N0} lapses on {Days.Iso(day)}.",
                "If that day stands for a date that is not known, or for a "
                    + "migration, they are no lapses of that day."
            )
            : null;
    }

    private Doubt? KindsOfExit()
    {
        var statuses = new StatusWords(extract.Input, header: "");
        bool IsLapse(int row) => policies[row].Status == PolicyStatus.Lapsed;
        bool MayBeNoLapse(string word) =>
            HeaderHint.Continuation.IsIn(word) && statuses.Meaning(word) is null;

        var others = rows.Usable.Where(column =>
            column.Field == Layout.Reason || !Layout.Roles.Contains(column.Field)
        );
        var reasons = others.FirstOrDefault(column =>
            ExitKinds.In(column, IsLapse).Any(MayBeNoLapse)
        );
        return reasons is null || Layout.HasPeriods
            ? null
            : new Doubt(
                Guard.KindsOfExit,
                $"counts as lapses some exits that {reasons.Quoted} calls "
                    + "an upgrade, a conversion or the like.",
                "Name that column in Input.Columns.ExitReason, and list "
                    + "each such reason in Input.Statuses."
            );
    }

    // A few exits that were added later would set the cut-off, by when nobody is seen in force.
    private Doubt? StayersSeenEarlier()
    {
        var byDay = book.LastSeenByDay;
        var (first, last) = (ImpliedBook.Quantile(byDay, 0.1), ImpliedBook.Quantile(byDay, 0.98));
        var wereSeenTogether =
            byDay.Sum() >= Math.Max(FewestToJudge, book.InForce) && last - first <= DaysInMonth;
        if (!wereSeenTogether || book.Latest - first <= DaysInMonth)
            return null;

        return new Doubt(
            Guard.NobodyInForce,
            $"last saw those in force about {Days.Iso(last)}, and has exits up to "
                + $"{Days.Iso(book.Latest)}, by when nobody is left to forecast.",
            $"Set Study.CutOff to {Days.Iso(last)}."
        )
        {
            CutOff = last,
        };
    }

    // Each term has its end from the start, so those that run when the extract is made have one
    // too.
    private Doubt? TermsAllEnd()
    {
        if (book.WithoutEnd > 0 || book.EndOfStarts() is not { } lastStart)
            return null;
        if (book.LapsesByDay.Skip(lastStart + DaysInMonth).Sum() < FewestToJudge)
            return null;

        return new Doubt(
            Guard.NobodyInForce,
            $"has an end for every term, and starts next to none after {Days.Iso(lastStart)}. "
                + "Terms that end later seem to be still running.",
            $"Set Study.CutOff to the day of the extract, such as {Days.Iso(lastStart)}."
        )
        {
            CutOff = lastStart,
        };
    }

    private Doubt? NobodyObserved() =>
        book.Policies >= 2 * FewestToJudge
        && book.ShortLives >= SampledColumn.NearlyAll * book.Policies
            ? new Doubt(
                Guard.NobodyObserved,
                $"ends {book.ShortLives:N0} of {book.Policies:N0} policies within their "
                    + "first month, which leaves next to none to analyse.",
                "Check the column of exits, and Input.DurationUnit."
            )
            : null;
}
