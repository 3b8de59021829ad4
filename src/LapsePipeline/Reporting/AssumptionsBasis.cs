using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Intake.Rates;
using LapsePipeline.Results;
using LapsePipeline.Settings;

namespace LapsePipeline.Reporting;

/// <summary>What a set of assumptions rests on, for a reader who has only the file.</summary>
internal sealed class AssumptionsBasis(ResultStore store, Run run, List<AssumptionRow> rows)
{
    private readonly StudySettings _study = run.Plan().Study;

    /// <summary>Each is an item and a sentence.</summary>
    public IEnumerable<object?[]> Statements()
    {
        var counts = new StoredCounts(store, run.RunId);
        var release = run.Version.Split('+')[0];
        yield return
        [
            "What a rate is",
            "The chance that a policy in force at the start of a policy year lapses within it, "
                + "by count, if there were no deaths or other exits.",
        ];
        yield return
        [
            "Made by",
            $"Run {run.RunId} of LapsePipeline {release}, at {run.FinishedAt}.",
        ];
        yield return ["Period observed", Period()];
        yield return
        [
            "Evidence",
            $"There were {counts.LapsesOf(Segment.All):N0} lapses in whole policy months.",
        ];
        yield return [StatedBasis.RuleItem, Anniversaries()];
        yield return ["Deaths and other exits", OtherExits()];
        yield return ["Level", Level()];
        yield return ["Blending", Blending()];
        yield return ["Beyond the data", BeyondData()];
        yield return
        [
            "Groups",
            "They overlap, so take one column for each policy: the one that names most of its "
                + "factors, or the leftmost of equals.",
        ];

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
        return $"From {start} to {run.CutOff}. The rates are an average over that period, "
            + "and no forecast.";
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
            : "Each is exposed for half of the interval in which it left.";

    private string Blending() =>
        rows.Exists(row => row.BlendedRate is not null)
            ? $"Credibility times the model's rate, and the rest from {_study.ReferenceTable}. "
                + "Each column is blended by its own lapses, so narrow groups stay nearer to the "
                + "table than 'all'. "
                + "A group that the table does not cover has the model's rate."
            : "None, since the study had no reference table.";

    private string BeyondData()
    {
        var first = rows.Find(row => row is { Segment: Segment.All, IsExtrapolated: true });
        return first is null
            ? "Every year shown was observed in the whole book."
            : $"From policy year {first.PolicyYear} on, or sooner in a young segment, the model's "
                + "rates rest on its tail and have no credibility. A flexible tail goes on at the "
                + "level of each group's last months with enough lapses.";
    }
}
