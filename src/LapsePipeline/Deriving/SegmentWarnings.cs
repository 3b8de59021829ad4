using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>What an actuary should know before using a segment's figures.</summary>
internal static class SegmentWarnings
{
    // Misfit is poor if it is both beyond chance and large enough to matter.
    private const double PoorFitChance = 0.001;
    private const double PoorRelativeError = 0.1;
    private const double FarBetterAic = 10;

    private const double MostShareUndated = 0.9;

    public static IEnumerable<WarningRow> Of(
        SegmentFits segment,
        IReadOnlyList<TrackRecordRow> record,
        List<ExperienceRow> experience,
        SegmentBasis? basis
    )
    {
        var isWholeBook = segment.Segment.Label == Segment.All;
        List<Warning> warnings =
        [
            .. isWholeBook ? BookWarnings.Of(segment) : [],
            .. isWholeBook
                ? new LateLapses(segment).Warnings(segment.Book.Plan.Study.MaterialChange)
                : [],
            .. isWholeBook ? new SeriesEffects(segment).Warnings() : [],
            .. isWholeBook && basis is not null ? BasisWarnings.Of(segment, basis) : [],
            .. MissingLevels(segment),
            .. UnobservedMonths(segment),
            .. ModelsNotFitted(segment),
            .. LevelsLeftOut(segment),
            .. CoarseDates(segment),
            .. PoorFit(segment.Chosen),
            .. FreeBaselineFitsBetter(segment),
            .. ExposureWarnings.OtherExitsBunched(segment),
            .. ExposureWarnings.PartYears(segment, experience),
            .. segment.HasDates ? ForecastWarnings.Of(segment, record) : [],
        ];
        return warnings.Select(warning => new WarningRow(
            segment.Segment.Label,
            warning.Code,
            warning.Message
        ));
    }

    private static IEnumerable<Warning> MissingLevels(SegmentFits segment)
    {
        foreach (var factor in segment.Book.Factors.Own)
        {
            var cells = segment.Segment.Cells.Where(cell => cell.Levels[factor] == Level.Missing);
            var months = cells.SelectMany(cell => cell.Months);
            if (segment.Book.Plan.CanChange([factor]))
            {
                if (IsSeldomDated(segment, months))
                    yield return SeldomDated(segment.Book.Factors[factor].Name);
                continue;
            }

            var missing = segment.Book.Count(months, segment.Book.Intervals).Policies;
            if (missing == 0)
                continue;

            yield return new Warning(
                "missing_level",
                $"{missing:N0} of {segment.Everyone.Counts.Policies:N0} policies have no level of "
                    + $"{segment.Book.Factors[factor].Name} (blank, below the first band or not "
                    + "among the levels). They are left out of the models that use it."
            );
        }
    }

    // A changing factor is missing before its first dated value, which is no fault until it is
    // nearly always so.
    private static bool IsSeldomDated(SegmentFits segment, IEnumerable<EntryMonth> withoutLevel)
    {
        var missing = segment
            .Book.Count(withoutLevel, Intervals.Monthly)
            .Rows.Sum(row => row.AtRisk);
        return missing > MostShareUndated * segment.Everyone.Monthly.Rows.Sum(row => row.AtRisk);
    }

    private static Warning SeldomDated(string factor) =>
        new(
            "missing_level",
            $"{factor} has no level in over {MostShareUndated:0%} of "
                + "the policy months observed. A factor "
                + "that can change is unknown before its first dated value, "
                + "so it needs several extracts, or "
                + "a row for each period with its date."
        );

    private static IEnumerable<Warning> UnobservedMonths(SegmentFits segment)
    {
        var rows = segment.Everyone.Rows;
        var endsBefore = rows.Select(row => row.To).Prepend(0);
        var gaps = endsBefore
            .Zip(rows, (end, row) => (From: end, To: row.From))
            .Where(gap => gap.To > gap.From)
            .ToList();
        if (gaps.Count == 0)
            yield break;

        // A gap among the oldest policies lies after every median, and moves none.
        var longestMedian = CurvesShown(segment).Max(curve => curve.Median?.Value);
        var crossed = gaps.Where(gap => gap.From < longestMedian)
            .Select(gap => $"{gap.From} to {gap.To}")
            .ToList();
        if (crossed.Count == 0)
            yield break;

        yield return new Warning(
            "unobserved_months",
            $"No policy was observed in months {string.Join(" and ", crossed)}. Survival, medians "
                + "and indices count from inception, so past those months they rest on the "
                + "model's guess. "
                + "Rates and forecasts within the months observed do not."
        );
    }

    private static IEnumerable<SurvivalCurve> CurvesShown(SegmentFits segment)
    {
        var shown = segment.Selection.Best.Append(segment.Chosen).OfType<Fit>();
        return shown.SelectMany(fit =>
            fit.Table.Groups.Where(group => group.Counts.Policies > 0).Select(fit.Curve)
        );
    }

    private static IEnumerable<Warning> ModelsNotFitted(SegmentFits segment)
    {
        // A model that failed under every distribution is named alone.
        string Describe(IGrouping<string, Fit> model)
        {
            var distributions = model.Select(fit => fit.Key.Distribution).ToList();
            var isEvery = distributions.Count == segment.Book.Plan.Distributions.Length;
            return isEvery ? model.Key : $"{model.Key} ({string.Join(", ", distributions)})";
        }

        var failed = segment.Fits.Where(fit => !fit.IsFitted);
        foreach (var cause in failed.GroupBy(fit => fit.Model.Reason))
        {
            var names = string.Join("; ", cause.GroupBy(fit => fit.Key.Model).Select(Describe));
            yield return new Warning("model_not_fitted", $"Not fitted: {names}. {cause.Key}");
        }
    }

    private static IEnumerable<Warning> LevelsLeftOut(SegmentFits segment)
    {
        var reasons = CurvesShown(segment)
            .Where(curve => !curve.IsKnown)
            .Select(curve => curve.Reason);
        foreach (var reason in reasons.Distinct())
        {
            yield return new Warning(
                "level_left_out",
                $"{reason} It is forecast by the overall curve, "
                    + "scaled down if it has had no lapses."
            );
        }
    }

    private static IEnumerable<Warning> CoarseDates(SegmentFits segment)
    {
        if (segment.Grain == 1 || segment.Segment.Label != Segment.All)
            yield break;

        yield return new Warning(
            "coarse_dates",
            $"Policies begin and end only in one month of every {segment.Grain}, so the times "
                + $"seem rounded. The limits of medians allow {segment.Grain / 2.0} months "
                + "more either "
                + "way for that, and figures for single months show the rounding."
        );
    }

    private static IEnumerable<Warning> PoorFit(Fit? chosen)
    {
        if (chosen is null || LackOfFit.Of(chosen) is not { } misfit)
            yield break;
        if (misfit is not { PValue: < PoorFitChance, RelativeError: > PoorRelativeError })
            yield break;

        yield return new Warning(
            "poor_fit",
            $"The chosen model, {chosen.Key.Model} ({chosen.Key.Distribution}), misses the "
                + $"observed lapse rates by about {misfit.RelativeError:0%} of their size, beyond "
                + "what chance explains. Compare observed and fitted rates in the report "
                + "before you use it."
        );
    }

    // The choice goes by AIC, so this is only for a law that the settings name.
    private static IEnumerable<Warning> FreeBaselineFitsBetter(SegmentFits segment)
    {
        var isNamed = segment.Book.Plan.Study.Forecast.Distribution is not null;
        if (!isNamed || segment.Chosen is not { Model.Distribution.IsParametric: true } law)
            yield break;

        var rivals = segment.Fits.Where(fit =>
            fit.Plan == law.Plan && !fit.Model.Distribution.IsParametric
        );
        var free = rivals.MinBy(fit => segment.Selection.AicOf(fit) ?? double.MaxValue);
        var gap = free is null
            ? null
            : segment.Selection.AicOf(law) - segment.Selection.AicOf(free);
        if (free is null || gap is not >= FarBetterAic)
            yield break;

        yield return new Warning(
            "free_baseline_fits_better",
            $"For {law.Key.Model}, {free.Key.Distribution} fits far better than "
                + $"{law.Key.Distribution} (AIC lower by {gap:N0}). Lapses do not follow a smooth "
                + "curve. Remove Study.Forecast.Distribution to let the data choose."
        );
    }
}
