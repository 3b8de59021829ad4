using System.Text.RegularExpressions;
using LapsePipeline.Grouping;
using LapsePipeline.Intake.Evidence;
using MathNet.Numerics.Statistics;

namespace LapsePipeline.Drivers;

/// <summary>Finds a number or a date that went on changing while the policy lasted.</summary>
/// <param name="clock">At the end of the data.</param>
internal sealed partial class NumberLeakage(DurationClock clock)
{
    private const int FewestLapses = 30;
    private const int FewestValuesThatGrow = 8;
    private const double LeastCorrelation = 0.8;
    private const double StandardErrors = 4;
    private const int DaysInYear = 365;

    /// <summary>Null if the column seems to be as it was at inception.</summary>
    public string? Evidence(SurveyedColumn column)
    {
        if (column.Ranks is not { } ranks)
            return null;

        var all = column
            .Rows.Select(
                (row, index) => new Point(ranks[index], row.Policy.Inception, row.WholeLife)
            )
            .Where(point => double.IsFinite(point.Rank))
            .ToList();
        if (FollowsExit(all))
            return "follows the time in force or the date of exit";

        // Those who entered late have been selected by surviving, which looks the same.
        var fromStart = all.FindAll(point => point.Life.First == 0);
        var grows = column.Counts.Count >= FewestValuesThatGrow && GrowsInForce(fromStart);
        return grows || IsAttainedAge(column) ? "changes with the time in force" : null;
    }

    // Among lapses that began in the same month, it says when each ended.
    private static bool FollowsExit(List<Point> points)
    {
        var lapses = points.FindAll(point => point.Life.HasLapsed);
        var byEntry = lapses.GroupBy(point => Days.Month(point.Inception));
        var line = Line.Within(byEntry, point => point.Life.End);
        return line.Freedom >= FewestLapses && Math.Abs(line.Correlation) >= LeastCorrelation;
    }

    // It differs between early and late entrants only because the early ones have lasted longer.
    // Where the mix of business has changed, they differ among lapses of the same duration too.
    private static bool GrowsInForce(List<Point> points)
    {
        var lapses = points.FindAll(point => point.Life.HasLapsed);
        var byEntry = Line.Within([points], point => point.Inception);
        var atSameDuration = Line.Within(lapses.GroupBy(point => point.Life.End), point =>
            point.Inception
        );
        var byDuration = Line.Within(lapses.GroupBy(point => Days.Month(point.Inception)), point =>
            point.Life.End
        );

        var explained = Math.Abs(byEntry.Slope - atSameDuration.Slope);
        return byEntry.Slope * byDuration.Slope < 0
            && Math.Abs(byEntry.Slope) > StandardErrors * byEntry.Error
            && Math.Abs(byDuration.Slope) > StandardErrors * byDuration.Error
            && explained > StandardErrors * atSameDuration.Error
            && atSameDuration.Slope / byEntry.Slope < 0.5;
    }

    [GeneratedRegex(@"(?<!\p{L})(?i:age)(?!\p{Ll})|\p{Ll}Age(?!\p{Ll})")]
    private static partial Regex AgeWord();

    // An age is known to gain one a year, which takes fewer policies to see.
    private bool IsAttainedAge(SurveyedColumn column)
    {
        if (column.Numbers is null || !AgeWord().IsMatch(column.Header))
            return false;
        if (column.Header.Contains("attained", StringComparison.OrdinalIgnoreCase))
            return true;

        var aged = column
            .Rows.Zip(column.Numbers, (row, age) => new AgedPolicy(row.Policy, age))
            .Where(aged => double.IsFinite(aged.Age))
            .Where(aged => aged.Policy.Inception >= clock.ObservationStart)
            .ToList();
        var spread = aged.Select(aged => (double)aged.Policy.Inception).StandardDeviation();
        return spread > DaysInYear / 2.0
            && AgeTrend.Warning(column.Header, aged, clock.CutOff) is not null;
    }

    private readonly record struct Point(double Rank, int Inception, Life Life);

    /// <summary>The least-squares line of the rank on something else.</summary>
    private readonly record struct Line(double Xx, double Xy, double Yy, int Freedom)
    {
        public double Slope => Xy / Xx;

        public double Correlation => Xy / Math.Sqrt(Xx * Yy);

        public double Error => Math.Sqrt(Math.Max(0, Yy - Slope * Xy) / Freedom / Xx);

        /// <summary>With an intercept for each group.</summary>
        public static Line Within(IEnumerable<IEnumerable<Point>> groups, Func<Point, double> xOf)
        {
            var centred = new List<(double X, double Y)>();
            var intercepts = 0;
            foreach (var group in groups.Where(group => group.Any()))
            {
                var meanX = group.Average(xOf);
                var meanY = group.Average(point => point.Rank);
                centred.AddRange(group.Select(point => (xOf(point) - meanX, point.Rank - meanY)));
                intercepts++;
            }

            return new Line(
                Xx: centred.Sum(pair => pair.X * pair.X),
                Xy: centred.Sum(pair => pair.X * pair.Y),
                Yy: centred.Sum(pair => pair.Y * pair.Y),
                Freedom: centred.Count - intercepts - 1
            );
        }
    }
}
