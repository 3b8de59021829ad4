using LapsePipeline.Intake.Evidence;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// Chooses among columns that all date the same exits, as a notice and an end of cover do.
/// </summary>
internal sealed class LapseDateChoice(Reading reading)
{
    public const string Part = nameof(ColumnSettings.LapseDate);

    // A cancellation is often dated when it is asked for, so an end date goes before it.
    private static readonly string[][] Names =
    [
        .. ColumnNames.LapseDate.SkipLast(2),
        .. ColumnNames.EndDate,
        .. ColumnNames.LapseDate.TakeLast(2),
    ];

    public SampledColumn Among(List<SampledColumn> dates, string evidence)
    {
        var candidates = HeaderHint.Event.Avoid(dates);
        var usual = ColumnNames.Matches(candidates.ConvertAll(column => column.Header), Names);
        var named =
            usual.Count > 0
                ? usual.ConvertAll(position => candidates[position])
                : HeaderHint.Exit.Prefer(candidates);
        var first = named[0];
        var differing = named.FindAll(column =>
            column == first || column.GapsTo(first).Exists(gap => gap != 0)
        );
        if (
            differing.Count > 1
            || (first.Suggests(HeaderHint.Event) && !first.Suggests(HeaderHint.Exit))
        )
            return reading.AskColumn(
                Part,
                "On which date does a lapsed policy's cover end?",
                differing
            );

        reading.Choose(Part, first, evidence);
        foreach (var other in dates.Where(column => column != first && reading.IsFree(column)))
        {
            var gap = first.GapsTo(other).Median();
            var when = gap < 0 ? $"{-gap:N0} days before" : $"{gap:N0} days after";
            reading.Ignore(
                other,
                $"it dates the same exits, typically {when} {first.Quoted}, which was taken as "
                    + "the lapse date"
            );
        }

        return first;
    }
}
