using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Intake;

/// <summary>What the user should know about a load that was accepted.</summary>
internal static class LoadWarnings
{
    public static List<Warning> For(string path, PendingLoad load, MergeOutcome merge)
    {
        List<Warning> warnings = [.. load.File.Extract.Warnings(), .. load.Doubts];
        if (!load.Layout.HasIds)
            warnings.Add(NoPolicyIds(path));

        // A file of changes is expected to omit most policies. One with half as many rows as there
        // are policies in force is not.
        var looksFull = load.Rows.Count * 2 >= merge.Counts.InForceBefore;
        if (
            looksFull
            && !load.Layout.IsOfChanges
            && !load.Replaces
            && load.List is null
            && merge.Counts.OmittedInForce > 0
        )
            warnings.Add(OmittedInForce(path, merge.Counts.OmittedInForce));

        if (load.List is { } list)
            warnings.AddRange(AboutList(path, list, load.Rows, merge.Counts));

        if (merge.Counts.WithoutLeavers is { } block)
            warnings.Add(LeaversMissing(block));
        if (LacksEntryDates(load))
            warnings.Add(EntryDateAbsent(path, load));

        var rejects = load.Rows.Rejects;
        if (rejects.Count > rejects.Listed.Count)
            warnings.Add(NotAllListed(rejects.Listed.Count));

        return warnings;
    }

    private static IEnumerable<Warning> AboutList(
        string path,
        AsAtDate list,
        StagedRows rows,
        MergeCounts counts
    )
    {
        if (list.IsGuessed && counts.LeftByOmission > 0)
            yield return AsAtAssumed(path, list);

        if (rows.WithoutId > 0 && counts.LeftByOmission + rows.Omitted > 0)
            yield return OmittedInDoubt(path, rows.WithoutId);

        if (counts.Removed > 0)
            yield return OmittedRemoved(path, counts.Removed);
    }

    private static Warning NoPolicyIds(string path) =>
        new(
            "no_policy_ids",
            $"{path} has no policy id column, so it is the whole book, "
                + "and later files can only replace it (--replace)."
        );

    private static bool LacksEntryDates(PendingLoad load) =>
        !string.IsNullOrEmpty(load.File.Extract.Input.Columns.EntryDate)
        && load.Layout.EntryDate == ExtractLayout.NoField
        && (load.Replaces || !load.Before.HasEntryDates);

    private static Warning EntryDateAbsent(string path, PendingLoad load) =>
        new(
            "entry_date_absent",
            $"{path} has no column '{load.File.Extract.Input.Columns.EntryDate}', which "
                + "Input.Columns.EntryDate names, so every policy is observed from its inception. "
                + "Check the name."
        );

    private static Warning LeaversMissing(BlockWithoutLeavers block) =>
        new(
            "leavers_missing",
            $"{block.Policies:N0} policies were over a year old when the extract of "
                + $"{Days.Iso(block.FirstSeen)} first had them. "
                + $"{block.Leavers:N0} of them had left "
                + $"by then, where about {block.Due:N0} were due. If they were migrated without "
                + "their leavers, early lapse rates are too low. Load them with the day that they "
                + "arrived, in the column that Input.Columns.EntryDate names."
        );

    private static Warning OmittedInForce(string path, long omitted) =>
        new(
            "omitted_in_force",
            $"{path} looks like a full extract, yet omits {omitted:N0} policies that are in force "
                + "in the store. They stay in force. If they have left, load their exits; "
                + "if the file is the whole book, use --replace. If it lists only those in force, "
                + "set Input.OmittedMeans to Lapsed. If they were sold, load it again with "
                + "--omitted OtherExit."
        );

    private static Warning AsAtAssumed(string path, AsAtDate list) =>
        new(
            "as_at_assumed",
            $"The policies that {path} omits were dated {Days.Iso(list.Day)}, going by "
                + $"{list.Source}. If that is wrong, revert this load, and state the list's date "
                + "with --as-at or in the file's name."
        );

    private static Warning OmittedInDoubt(string path, long rows) =>
        new(
            "omitted_in_doubt",
            $"{rows:N0} row(s) of {path} were set aside with no id that could be read, so their "
                + "policies may be among those that lapsed by omission. Mend the rows, and load "
                + "the list again with --as-at."
        );

    private static Warning OmittedRemoved(string path, long removed) =>
        new(
            "omitted_removed",
            $"{path} replaced the book, so the {removed:N0} policies that it omits were removed "
                + "and count as no lapses. To lapse them, revert this load and load it without "
                + "--replace or Worker.InboxReplaces."
        );

    private static Warning NotAllListed(int listed) =>
        new("rejects_not_all_listed", $"Only the first {listed:N0} rejected rows are listed.");
}
