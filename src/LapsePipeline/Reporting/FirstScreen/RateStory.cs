using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Reporting.FirstScreen;

/// <summary>How the lapse rate moved in a year, and why, in a manager's words.</summary>
/// <param name="rows">Those of one segment.</param>
internal sealed class RateStory(IReadOnlyList<RateChangeRow> rows)
{
    // A cause is named if it is beyond chance, and this share of the rate itself.
    private const double LeastShareOfRate = 0.02;

    // A group leads a cause if it has this share of it.
    private const double LeastShareOfPart = 0.4;

    public static RatePart[] Causes { get; } = [RatePart.Duration, RatePart.Mix, RatePart.Rate];

    public string Current => $"{Of(RatePart.Current).Value:0.0%}";

    /// <summary>Like "+1.2", in percentage points.</summary>
    public static string Points(double? change) => Figures.Number(100 * change, "+0.0;-0.0;0.0");

    /// <summary>Like "policy year 2", or the label of a risk group.</summary>
    public static string NameOf(RateChangeRow share) =>
        share.Part == RatePart.Duration
            ? share.RiskGroup.Replace(
                $"{RateChangeRow.PolicyYear}=",
                "policy year ",
                StringComparison.Ordinal
            )
            : share.RiskGroup;

    public Estimate Of(RatePart part) =>
        rows.First(row => row.RiskGroup == GroupedBook.Baseline && row.Part == part).Value;

    /// <summary>The groups' shares of a part, with those that push its way most first.</summary>
    public IEnumerable<RateChangeRow> SharesOf(RatePart part) =>
        rows.Where(row => row.RiskGroup != GroupedBook.Baseline && row.Part == part)
            .OrderByDescending(row => row.Value.Value * Math.Sign(Of(part).Value));

    public string Sentences()
    {
        var previous = $"{Of(RatePart.Previous).Value:0.0%}";
        var direction = Of(RatePart.Current).Value > Of(RatePart.Previous).Value ? "Up" : "Down";
        var movement =
            previous == Current
                ? "The same as the year before."
                : $"{direction} from {previous} the year before.";

        var causes = Causes
            .Where(StandsOut)
            .OrderByDescending(part => Math.Abs(Of(part).Value))
            .ToList();
        if (causes.Count == 0)
            return previous == Current ? movement : $"{movement} No cause stands out from chance.";

        var rest = Causes.Except(causes).Sum(part => Of(part).Value);
        var remark = IsSizeable(rest) ? $" The rest ({Points(rest)} points) may be chance." : "";
        return $"{movement} {string.Join(' ', causes.Select(Cause))}{remark}";
    }

    private bool StandsOut(RatePart part) =>
        Of(part) is var (value, lower, upper) && (lower > 0 || upper < 0) && IsSizeable(value);

    private bool IsSizeable(double change) =>
        Math.Abs(change) >= LeastShareOfRate * Of(RatePart.Previous).Value
        && Points(change) != Points(0);

    private string Cause(RatePart part)
    {
        var value = Of(part).Value;
        var more = value > 0 ? "more" : "less";
        var cause = part switch
        {
            RatePart.Duration => $"The book moved into policy years that lapse {more}",
            RatePart.Mix => $"The mix moved towards groups that lapse {more}",
            _ => $"Like for like, policies lapsed {more}",
        };

        var leader = SharesOf(part)
            .FirstOrDefault(share => share.Value.Value / value >= LeastShareOfPart);
        var ledBy = leader is null ? "" : $", with the largest part from {NameOf(leader)}";
        return $"{cause} ({Points(value)} points){ledBy}.";
    }
}
