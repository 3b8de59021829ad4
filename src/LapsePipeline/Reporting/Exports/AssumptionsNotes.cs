using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Intake.Rates;
using LapsePipeline.Results;
using LapsePipeline.Settings;

namespace LapsePipeline.Reporting.Exports;

/// <summary>What a set of assumptions rests on, for a reader who has only the file.</summary>
internal sealed class AssumptionsNotes(ResultStore store, Run run, List<AssumptionRow> rows)
{
    private readonly StudySettings _study = run.Plan().Study;
    private readonly BasisSettings _basis = run.Plan().Basis;

    /// <summary>Each is an item and a sentence.</summary>
    public IEnumerable<object?[]> Statements()
    {
        var counts = new StoredCounts(store, run.RunId);
        var release = run.Version.Split('+')[0];
        yield return
        [
            "What a rate is",
            "The chance that a policy in force at the start of a policy year lapses within it, "
                + $"by {Json.Name(_basis.Measure)}, if there were no deaths or other exits.",
        ];
        yield return
        [
            "Made by",
            $"Run {run.RunId} of LapsePipeline {release}, at {run.FinishedAt}.",
        ];
        yield return [StatedBasis.PeriodItem, Period()];
        yield return
        [
            "Evidence",
            $"There were {counts.LapsesOf(Segment.All):N0} lapses in whole policy months.",
        ];
        yield return [StatedBasis.RuleItem, Anniversaries()];
        yield return ["Deaths and other exits", OtherExits()];
        yield return ["Level", Level()];
        yield return ["Smoothing", Smoothing()];
        yield return ["Blending", Blending()];
        if (_basis.UltimateFrom is { } first)
            yield return
            [
                "Ultimate rate",
                $"Policy years from {first} on are taken as one, and are not blended.",
            ];
        if (_basis.RoundTo is { } step)
            yield return ["Rounding", $"To the nearest {step:0.####%}."];
        if (_basis.Overrides is { } file)
            yield return
            [
                "Overrides",
                $"The rates in {file} replace the study's. Workings marks each as overridden.",
            ];
        yield return ["Beyond the data", BeyondData()];
        yield return ["Groups", Groups()];
        yield return ["Last year's rate", LastYearsRate()];
        if (run.Plan().Clock.HasDates)
            yield return ["Projection", Projection()];
        foreach (var model in store.Rows<ModelRow>(run.RunId).Where(model => model.IsChosen))
            yield return
            [
                $"Model of {model.Key.Segment}",
                $"{model.Key.Model} ({model.Key.Distribution})",
            ];
        foreach (var warning in store.Rows<WarningRow>(run.RunId))
            yield return [$"Warning on {warning.Segment}", warning.Message];
    }

    private string Level() =>
        rows.Exists(row => row is { IsExtrapolated: false, LevelAdjustment: not 1 })
            ? "Where the model missed the lapses of a complete policy year beyond chance, its "
                + "rates for that year are scaled to them."
            : "As the model fitted it.";

    private string Period()
    {
        if (!run.Plan().Clock.HasDates)
            return "The extract has durations without dates.";

        var start = _study.ObservationStart?.Iso() ?? "each policy's inception";
        var weights = _basis switch
        {
            { Years: { } years } => $"The rates rest on its last {12 * years} months",
            { HalfLifeYears: { } years } =>
                $"The rates weigh it with a half-life of {years:0.##} year(s)",
            _ => "The rates are an average over that period",
        };
        return $"From {start} to {run.CutOff}. {weights}, and are no forecast.";
    }

    private string Smoothing() =>
        _basis.ReweighsExperience()
            ? "The model's rates are scaled to the level of the experience used. "
                + "Each then moves towards "
                + "its raw rate, by its expected lapses against 20, and at least to that "
                + "rate's 95% limits. "
                + "Part of a policy year is exposed for its share of that year's lapses."
            : "The smoothed rate is the model's. The raw rate is of complete policy years.";

    private string Groups() =>
        _basis.By is null
            ? "They overlap, so take one column for each policy: the one that names most of its "
                + "factors, or the leftmost of equals."
            : "Each policy falls in exactly one column.";

    private static string LastYearsRate() =>
        "That of the earlier basis, where the study has one. Elsewhere, what the same settings would "
        + "have given a year before the cut-off, without overrides.";

    private string Projection()
    {
        var settings = _study.Projection ?? new ProjectionSettings();
        var otherExits = settings.OtherExitRate is { } rate
            ? $"{rate:0.##%} a year"
            : "each segment's own average rate";
        return $"The policies in force are run off for {settings.Years} years, with other exits at "
            + $"{otherExits}. "
            + $"The amount at each year's end is discounted at {settings.DiscountRate:0.##%} a year.";
    }

    private string Anniversaries() =>
        _study.DurationRule switch
        {
            DurationRule.AnniversaryEndsMonth =>
                "A lapse on the first anniversary is in policy year 1 (AnniversaryEndsMonth).",
            DurationRule.PolicyMonths =>
                "A lapse on the first anniversary is in policy year 2 (PolicyMonths).",
            _ => "Policy years count from the first of the entry month, so a lapse on the first "
                + "anniversary is in policy year 2 (CalendarMonths).",
        };

    private string OtherExits() =>
        _study.OtherExitExposure == OtherExitExposure.Exact
            ? "Each is exposed for the days that it was in force."
            : "In fitting the model, each is exposed for half of the interval in which it left. "
                + "In the workings, it is exposed until its day.";

    private string Blending() =>
        rows.Exists(row => row.BlendedRate is not null)
            ? $"Credibility times the smoothed rate, and the rest from {_study.ReferenceTable}. "
                + "Each column is blended by its own lapses, so narrow groups stay nearer to the "
                + "table than 'all'. "
                + "A group that the table does not cover has the smoothed rate."
            : "None, since the study had no reference table.";

    private string BeyondData()
    {
        var first = rows.Find(row => row is { Segment: Segment.All, IsExtrapolated: true });
        return first is null
            ? "Every year shown was observed in the whole book."
            : $"From policy year {first.PolicyYear} on, or sooner in a young segment, the model's "
                + "rates rest on its tail, wholly or in part. A flexible tail goes on at the "
                + "level of each group's last months with enough lapses.";
    }
}
