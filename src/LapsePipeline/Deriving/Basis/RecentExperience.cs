using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving.Basis;

/// <summary>
/// Counts a group's experience by how recent it is. Part of a policy year is exposed for the share
/// of that year's lapses which the model puts in it. So the months before a renewal count for
/// little, and lapses over exposure is a yearly rate wherever a stretch begins or ends.
/// </summary>
internal sealed class RecentExperience
{
    private const int MostPatternsKept = 20_000;

    private readonly SegmentFits _segment;
    private readonly DurationClock _clock;
    private readonly int _monthsInStretch;
    private readonly int[] _dayAfterStretch;
    private readonly Dictionary<(SurvivalCurve, int), YearPattern> _patterns = [];
    private readonly Dictionary<SegmentCell, ExperienceGrid> _kept = [];

    /// <param name="stretches">The last of them reaches back to the start.</param>
    private RecentExperience(SegmentFits segment, int monthsInStretch, int stretches)
    {
        _segment = segment;
        _clock = segment.Book.Plan.Clock;
        _monthsInStretch = monthsInStretch;
        _dayAfterStretch =
        [
            .. Enumerable
                .Range(0, stretches)
                .Select(stretch => Days.Of(_clock.EndOf(stretch * monthsInStretch)) + 1),
        ];
    }

    public int Stretches => _dayAfterStretch.Length;

    /// <summary>In stretches of twelve months.</summary>
    public static RecentExperience ByYear(SegmentFits segment) =>
        new(
            segment,
            monthsInStretch: 12,
            stretches: Math.Max(1, (segment.MonthsOfHistory + 11) / 12)
        );

    /// <summary>The last months, and all that came before them.</summary>
    public static RecentExperience OfLast(int months, SegmentFits segment) =>
        new(segment, months, stretches: 2);

    public ExperienceGrid Of(IEnumerable<SegmentCell> cells)
    {
        var grid = new ExperienceGrid(Stretches);
        foreach (var cell in cells)
        {
            // A wide book counts each cell again for each group that holds it.
            if (_segment.Book.IsWide)
                Count(cell, grid);
            else
                grid.Absorb(Kept(cell));
        }
        return grid;
    }

    private ExperienceGrid Kept(SegmentCell cell)
    {
        if (!_kept.TryGetValue(cell, out var grid))
            Count(cell, grid = _kept[cell] = new ExperienceGrid(Stretches));
        return grid;
    }

    private void Count(SegmentCell cell, ExperienceGrid grid)
    {
        foreach (var strand in SharedCurveCohorts.Of(cell, _segment))
        {
            foreach (var cohort in Cohort.In(strand.Months))
            {
                AddLapses(cohort, grid);
                AddExposure(cohort, strand.Curve, grid);
            }
        }
    }

    private void AddLapses(Cohort cohort, ExperienceGrid grid)
    {
        foreach (var exits in cohort.Exits)
        {
            if (exits.AreLapses && !exits.Kind.IsBeforeObservation)
                grid.At(StretchOf(exits.Period), exits.Lifetime / 12) += new Exposed(
                    Years: default,
                    exits.Weight
                );
        }
    }

    private void AddExposure(Cohort cohort, SurvivalCurve? curve, ExperienceGrid grid)
    {
        var stretch = StretchOf(cohort.Key.Period);
        var stretchCloses = TimeAtEndOf(stretch, cohort);
        foreach (var year in CohortYear.Of(cohort, _clock, _segment.Timing))
        {
            var pattern = PatternOf(curve, year.PolicyYear);
            Weight counted = default;
            while (true)
            {
                var closes = stretchCloses - 12 * year.PolicyYear;
                var until = Math.Clamp(closes, year.From, year.To);
                var exposure = year.Expected(pattern, until) * (1 / pattern.Rate);
                grid.At(stretch, year.PolicyYear) += new Exposed(
                    exposure - counted,
                    Lapses: default
                );
                counted = exposure;

                if (closes >= year.To || stretch == 0)
                    break;
                stretchCloses = TimeAtEndOf(--stretch, cohort);
            }
        }
    }

    private int StretchOf(int period) => Math.Min(period / _monthsInStretch, Stretches - 1);

    private double TimeAtEndOf(int stretch, Cohort cohort)
    {
        var day = Math.Max(cohort.MeanStart, _dayAfterStretch[stretch] - _clock.Lag);
        return _segment.Timing.InLapses(Days.PeriodsBetween(cohort.MeanStart, day, 1));
    }

    private YearPattern PatternOf(SurvivalCurve? curve, int year)
    {
        if (curve is null)
            return YearPattern.Even;
        if (_patterns.Count == MostPatternsKept)
            _patterns.Clear();
        if (!_patterns.TryGetValue((curve, year), out var pattern))
            pattern = _patterns[(curve, year)] = YearPattern.Of(curve, year);
        return pattern.Rate > 0 ? pattern : YearPattern.Even;
    }
}
