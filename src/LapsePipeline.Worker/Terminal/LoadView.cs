using LapsePipeline.Intake;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Worker.Terminal;

/// <summary>What a load did, for reading.</summary>
internal static class LoadView
{
    public static void Print(Output output, LoadResult result)
    {
        var load = result.Report;
        output.Line(Outcome(load));
        if (load.Changes is { } changes && Describe(changes) is { Length: > 0 } changed)
            output.Line($"  What changed: {changed}.");

        if (load is { AsAt: { } asAt, Changes.ValuesChanged: > 0 })
            output.Line($"  The new values hold from {asAt}. --as-at gives another date.");

        foreach (var reason in result.Reasons)
            output.Warning($"  {reason}");

        // A dry run is not recorded, so it has no rejects to list.
        if (load.Rejected > 0 && load.LoadId is not null)
            output.Warning($"  Those rows were set aside; see 'lapse rejects {load.LoadId}'.");

        foreach (var warning in load.Warnings)
            output.Warning($"Warning [{warning.Code}]: {warning.Message}");
    }

    public static string Counts(LoadReport load)
    {
        var repeated = load.Repeated > 0 ? $", {load.Repeated:N0} repeated" : "";
        var removed = load.Removed > 0 ? $", {load.Removed:N0} removed" : "";
        var omitted =
            load.LapsedByOmission > 0 ? $", {load.LapsedByOmission:N0} omitted and so lapsed" : "";
        if (load.OtherExitsByOmission > 0)
            omitted = $", {load.OtherExitsByOmission:N0} omitted and so out of the study";

        return $"{load.New:N0} new, {load.Changed:N0} changed, {load.Unchanged:N0} unchanged, "
            + $"{load.Rejected:N0} rejected{repeated}{removed}{omitted}";
    }

    private static string Describe(LoadChanges changes)
    {
        (long Policies, string What)[] kinds =
        [
            (changes.NewLapses, "new lapse(s)"),
            (changes.NewOtherExits, "new other exit(s)"),
            (changes.ExitsUndone, "exit(s) undone"),
            (changes.ExitsReclassified, "exit(s) of another kind"),
            (changes.DatesMoved, "with a date moved"),
            (changes.ValuesChanged, "with another factor value"),
            (changes.AmountsChanged, "with another amount"),
        ];
        var found = kinds.Where(kind => kind.Policies > 0);
        return string.Join(", ", found.Select(kind => $"{kind.Policies:N0} {kind.What}"));
    }

    private static string Outcome(LoadReport load)
    {
        if (load.Status == LoadStatus.AlreadyLoaded)
            return $"{load.File} was already loaded, as load {load.LoadId}. Nothing changed.";

        if (load.Status == LoadStatus.Checked)
            return $"Dry run of {load.File}: {Counts(load)}. Nothing was changed.";

        return $"Load {load.LoadId}, {load.File}: {Counts(load)}. "
            + $"The book has {load.Policies:N0} policies.";
    }
}
