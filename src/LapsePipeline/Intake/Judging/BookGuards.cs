using LapsePipeline.Intake.Columns;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Intake.Judging;

/// <summary>
/// Looks for a file that is too old, or has too little. Each guard needs evidence that a right
/// file, whether it has the whole book or only the changes, would not give.
/// </summary>
/// <param name="isSaleStated">Whether the user has said that what this file omits has gone.</param>
internal sealed class BookGuards(
    PendingLoad load,
    MergeCounts counts,
    ChangeEvidence evidence,
    bool isSaleStated
)
{
    /// <summary>Fewer rows than this prove nothing by their share.</summary>
    public const int FewestToJudge = 10;

    public IEnumerable<Objection> Objections()
    {
        Objection?[] all = load.IsMatchedById
            ? [OlderExtract(), EndsEarlier(), DeathsAsLapses(), BookShrinks()]
            : [EndsEarlier(), BookShrinks()];
        return all.OfType<Objection>();
    }

    private long Undone => evidence.UndoneExits.Sum();

    /// <summary>
    /// Whether the file has at least half of the book, so that it is no file of changes.
    /// </summary>
    private bool IsMostOfBook =>
        evidence.Matched >= 2 * FewestToJudge && 2 * evidence.Matched >= counts.RowsBefore;

    // Reinstatements undo a few of the latest exits, and come with news. An older extract undoes
    // nearly all of them, and brings none.
    private Objection? OlderExtract()
    {
        const int fewestUndone = 3;
        const double leastShare = 0.6;
        const int undonePerNews = 5;
        if (
            Undone < fewestUndone
            || !load.Layout.HasDates
            || !(IsMostOfBook || counts.Unchanged >= Undone)
        )
            return null;

        var since = FirstDayOfMost(evidence.UndoneExits);
        var undone = evidence.UndoneExits[since..].Sum();
        var stored = evidence.StoredExits[since..].Sum();
        var news = evidence.News[since..].Sum();
        if (undone < leastShare * stored || news * undonePerNews > undone)
            return null;

        return new Objection(
            Guard.OlderExtract,
            $"undoes {Undone:N0} exits, {(double)undone / stored:0%} of those since "
                + $"{Days.Iso(since)}, "
                + "and has next to nothing new after that day.",
            "It seems older than the book: load the latest extract."
        );
    }

    // A tenth may be earlier, since some exits are reported late.
    private static int FirstDayOfMost(int[] byDay)
    {
        var earlier = byDay.Sum() / 10;
        var day = 0;
        for (; earlier >= byDay[day]; day++)
            earlier -= byDay[day];
        return day;
    }

    private Objection? EndsEarlier()
    {
        const int slackDays = 45;
        if (!load.Replaces || load.Before.LatestDate is null || counts.End.Day < 0)
            return null;

        var isEarlier = counts.End.Day + slackDays < load.BookEnd;
        if (!isEarlier || counts.Removed + Undone < FewestToJudge)
            return null;

        return new Objection(
            Guard.OlderExtract,
            $"ends on {Days.Iso(counts.End.Day)}, and the book that it replaces ran to "
                + $"{load.Before.LatestDate}.",
            "It seems older than the book: load the latest extract."
        );
    }

    // If a file's lapse column dates known deaths too, its new exits may be deaths as well.
    private Objection? DeathsAsLapses()
    {
        var canShowDeaths = load.Layout.HasStatus || load.Layout.OtherExit != ExtractLayout.NoField;
        var lapses = evidence.Changes.NewLapses + evidence.Changes.ExitsReclassified;
        if (canShowDeaths || lapses == 0)
            return null;

        const string fix = "Name its status column in Input.Columns.Status, or export it with one.";
        if (load.UnreadStatus is { } header)
            return new Objection(
                Guard.StatusLost,
                $"has no status, yet its column '{header}' tells of deaths or maturities, so "
                    + $"{lapses:N0} exits would all become lapses.",
                fix
            );

        // One or two may be lapses that were filed as deaths, or the other way round.
        const int fewestDeaths = 3;
        return evidence.OtherExitsAsLapses < fewestDeaths
            ? null
            : new Objection(
                Guard.StatusLost,
                $"has no status, and dates {evidence.OtherExitsAsLapses:N0} known deaths or other "
                    + $"exits as lapses, so its {lapses:N0} new exits may not be lapses either.",
                fix
            );
    }

    private Objection? BookShrinks()
    {
        const double mostRemoved = 0.1;
        const double mostLapsedByOmission = 0.4;
        const string fix = "It may be cut short, or hold only part of the book: export it again.";

        var lost = load.Before.Policies - counts.Policies;
        if (load.Replaces && lost >= FewestToJudge && lost > mostRemoved * load.Before.Policies)
            return new Objection(
                Guard.BookShrinks,
                $"takes the book from {load.Before.Policies:N0} policies to {counts.Policies:N0}.",
                fix
            );

        var lapsed = isSaleStated ? 0 : counts.LeftByOmission;
        if (lapsed >= FewestToJudge && lapsed > mostLapsedByOmission * counts.InForceBefore)
            return new Objection(
                Guard.BookShrinks,
                $"omits {lapsed:N0} of the {counts.InForceBefore:N0} policies in force, which then "
                    + (load.ExitOfOmitted == PolicyStatus.Lapsed ? "lapse." : "leave the study."),
                fix
            );

        // Lapses do not fall on the last twenty ids in a row.
        var isTailLost =
            evidence.OmittedAtEnd >= 2 * FewestToJudge
            && (lapsed > 0 || (load.Replaces && lost > 0));
        return isTailLost && load.Layout.HasIds
            ? new Objection(
                Guard.BookShrinks,
                $"stops before the book's last {evidence.OmittedAtEnd:N0} policies in force.",
                fix
            )
            : null;
    }
}
