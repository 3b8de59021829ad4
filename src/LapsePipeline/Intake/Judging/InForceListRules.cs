using LapsePipeline.Intake.Columns;

namespace LapsePipeline.Intake.Judging;

/// <summary>Refuses a list of policies in force that cannot show who has lapsed, or when.</summary>
internal static class InForceListRules
{
    public static void RequireList(PendingLoad load)
    {
        var path = load.Path;
        var layout = load.Layout;
        var setting = $"Input.OmittedMeans is {load.File.Extract.Input.OmittedMeans}";
        if (!layout.HasIds || !layout.HasDates)
        {
            throw LapseException.Refused(
                $"{setting}, which needs policy ids and inception dates, and {path} lacks them."
            );
        }

        if (layout.HasDuration || layout.LastSeen != ExtractLayout.NoField)
        {
            var key = layout.HasDuration ? "Duration" : "LastSeenDate";
            throw LapseException.Refused(
                $"{setting}, but Input.Columns.{key} stops observing each policy in {path}, so "
                    + "none could lapse by being left out. Keep one of the two settings."
            );
        }

        if (load.Rows.Count == 0)
        {
            throw LapseException.Refused(
                $"{path} lists no policies, so all would lapse. Nothing was loaded."
            );
        }

        if (!load.Rows.Dates.ArePeriodsLists(load.Rows.Count))
        {
            throw LapseException.Refused(
                $"{setting}, which needs rows that share their as-at dates. Those in {path} do "
                    + "not, so it cannot show when a policy went missing."
            );
        }
    }

    public static void RequirePast(string path, AsAtDate list, int today)
    {
        if (list.Day > today)
        {
            throw LapseException.Usage(
                $"{path} cannot be as at {Days.Iso(list.Day)}, which is still to come. "
                    + "Correct --as-at."
            );
        }
    }

    /// <param name="mayBeSameDay">
    /// As a list whose date is stated may, to correct that day's.
    /// </param>
    public static void RequireLater(string path, AsAtDate list, int bookEnd, bool mayBeSameDay)
    {
        if (list.Day > bookEnd || (mayBeSameDay && list.Day == bookEnd))
            return;

        throw LapseException.Refused(
            $"{path} is a list as at {Days.Iso(list.Day)}, going by {list.Source}, and the book "
                + $"already runs to {Days.Iso(bookEnd)}. Load lists in order. If this date is "
                + "wrong, give it with --as-at; if the book's is, use 'lapse revert' first."
        );
    }
}
