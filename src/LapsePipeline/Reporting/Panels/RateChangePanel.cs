using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.FirstScreen;
using LapsePipeline.Reporting.Views;
using LapsePipeline.Survival;
using static LapsePipeline.Foundations.Figures;

namespace LapsePipeline.Reporting.Panels;

/// <summary>From last year's lapse rate to this year's, in three steps.</summary>
internal static class RateChangePanel
{
    private const int MostSharesListed = 10;
    private const string InPoints = "+0.00;-0.00;0.00";

    public static Panel? Build(ReportedSegment segment)
    {
        if (segment.Summary.RateChanges.Count == 0)
            return null;

        var story = new RateStory(segment.Summary.RateChanges);
        string[] Rate(string name, RatePart part) =>
            [name, Number(story.Of(part).Value, "0.00%"), Limits(story.Of(part), "0.00%")];
        string[] Step(RatePart part) => [NameOf(part), .. Points(story.Of(part))];
        var shares = RateStory.Causes.SelectMany(part =>
            story
                .SharesOf(part)
                .OrderByDescending(share => Math.Abs(share.Value.Value))
                .Take(MostSharesListed)
        );

        return new Panel
        {
            Title = "Why the lapse rate moved",
            Explanation =
                "The three steps are in percentage points, and add up. "
                + "One whose limits hold 0 may be chance.",
            OpenTable = new Table
            {
                Headings = ["Step", "Size", "95% limits"],
                Rows =
                [
                    Rate("The year before", RatePart.Previous),
                    .. RateStory.Causes.Select(Step),
                    Rate("The last 12 months", RatePart.Current),
                ],
            },
            FoldedTitle = "The groups behind each step",
            FoldedTable = new Table
            {
                Headings = ["Step", "Group", "Size", "95% limits"],
                Rows =
                [
                    .. shares.Select(
                        string[] (share) =>
                            [NameOf(share.Part), RateStory.NameOf(share), .. Points(share.Value)]
                    ),
                ],
                TextColumns = 2,
            },
        };
    }

    private static string NameOf(RatePart part) =>
        part switch
        {
            RatePart.Duration => "How long policies have been in force",
            RatePart.Mix => "The mix of groups",
            _ => "Lapses, like for like",
        };

    private static string[] Points(Estimate change)
    {
        var points = new Estimate(100 * change.Value, 100 * change.Lower, 100 * change.Upper);
        return [Number(points.Value, InPoints), Limits(points, InPoints)];
    }
}
