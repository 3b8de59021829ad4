using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>Writes the Study section of a draft, and adds to its notes.</summary>
internal sealed class StudyDraft(
    ExtractProfile profile,
    Reading reading,
    FactorChoice columns,
    DraftedFactors factors,
    DraftWriter writer
)
{
    private const int MostSuggestedFactors = 20;

    private const int WideFromCombinations = 5000;

    /// <summary>It favours recent years. docs/validation.md says how it does on real books.</summary>
    public static BasisSettings Basis => new() { HalfLifeYears = 1 };

    private PolicyTimeline Timeline => profile.Timeline;

    private List<string> Notes => reading.Notes;

    public void Write()
    {
        writer.Open("\"Study\": {");
        if (profile.Layout.HasDates)
        {
            WriteCutOff();
            WriteDurationRule();
            WriteObservationStart();
        }
        else
        {
            Notes.Add(
                "Without dates each policy is observed for its own duration. There will be "
                    + "lifetimes and indices, and no forecast or experience."
            );
        }

        writer.Comment("A death or maturity counts for its own days, not for half of an interval.");
        writer.Setting(nameof(StudySettings.OtherExitExposure), nameof(OtherExitExposure.Exact));
        if (columns.Categories.Intersect(factors.Kept).FirstOrDefault() is { } column)
            writer.Comment($"\"SegmentBy\": [{DraftWriter.ToJson(column)}],");
        WriteDetail();
        if (profile.Layout.HasDates)
            WriteBasis();
        WriteFactors();
        writer.Close("}");
    }

    // Said twice: in the notes for whoever is watching, and in the file for whoever opens it.
    private void Set(string key, string value, string why)
    {
        // What rests on a guess must not outlast the answer.
        if (reading.Questions.Exists(question => question.Status is null))
        {
            writer.Comment($"If each open choice takes its first candidate: {why}");
            writer.Suggestion(key, value);
            return;
        }

        Notes.Add($"{why} So Study.{key} is {value}.");
        writer.Comment(why);
        writer.Setting(key, value);
    }

    private void WriteCutOff()
    {
        if (reading.DoubtOfLastDays is { CutOff: { } cutOff } doubt)
        {
            Set(
                nameof(StudySettings.CutOff),
                Days.Iso(cutOff),
                $"The file {doubt.Evidence} Move the cut-off with each new extract."
            );
            return;
        }

        if (Timeline.End.Day < 0)
            return;

        var latest = Days.Iso(Timeline.End.Day);
        writer.Comment(
            "Without a cut-off, each run uses the last month end, or the data's latest date if "
                + "that is earlier."
        );
        writer.Suggestion(nameof(StudySettings.CutOff), latest);
        if (Timeline.End.Strays > 0)
            Notes.Add(
                $"{Timeline.End.Strays:N0} date(s) lie long after the rest, up to "
                    + $"{Days.Iso(Timeline.End.LastStray)}. They will not move the cut-off."
            );

        if (Timeline.EndOfNewBusiness() is { } lastInception)
        {
            Notes.Add(
                $"New business ends on {Days.Iso(lastInception)} and exits go on to {latest}. "
                    + "Unless the book is closed, the later exits may be incomplete; "
                    + "then set Study.CutOff."
            );
        }
    }

    private void WriteDurationRule()
    {
        const string key = nameof(StudySettings.DurationRule);
        const string endsMonth = nameof(DurationRule.AnniversaryEndsMonth);
        if (profile.Layout.HasDuration)
        {
            writer.Comment("A policy that lasted 12 months lapsed in its first year.");
            writer.Setting(key, endsMonth);
        }
        else if (Timeline.HasMonthsOnly)
        {
            Notes.Add(
                "The dates have no day, only a month, so lifetimes are known to the nearest month."
            );
        }
        else if (Timeline.AnniversarySign() is { } clustering)
        {
            var sign =
                $"{clustering} If lapse dates are paid-to dates, such a lapse belongs to the "
                + "period that ends there.";
            Notes.Add($"{sign} Then set \"{key}\": \"{endsMonth}\" in Study.");
            writer.Comment(sign);
            writer.Suggestion(key, endsMonth);
        }
    }

    private void WriteObservationStart()
    {
        const string key = nameof(StudySettings.ObservationStart);
        if (profile.FirstList is { } firstList)
            Set(
                key,
                Days.Iso(firstList + 1),
                "Lists of those in force show nothing of who left before the first."
            );
        else if (Timeline.MissingLeavers() is { } gap)
            Set(
                key,
                gap.Start,
                $"{gap.Evidence} The extract seems to lack those who left before then."
            );
    }

    private void WriteDetail()
    {
        const string key = nameof(StudySettings.Detail);
        const string summary = nameof(Detail.Summary);
        if (columns.Combinations() < WideFromCombinations)
            return;

        var why =
            "A study by all of these columns would have thousands of risk groups. "
            + "A summary keeps the figures of the chosen model and of single levels.";
        Notes.Add($"{why} So Study.{key} is {summary}.");
        writer.Comment(why);
        writer.Setting(key, summary);
    }

    private void WriteBasis()
    {
        writer.Comment(
            "The assumptions favour recent years: each counts half as much as the one after it."
        );
        writer.Comment(
            "For one column for each policy, add \"By\": [...] with the factors that you price on."
        );
        writer.Line($"\"Basis\": {{ \"{nameof(Basis.HalfLifeYears)}\": {Basis.HalfLifeYears} }},");
    }

    private void WriteFactors()
    {
        if (factors.InUse.Count > 0)
        {
            var names = string.Join(" and ", factors.InUse.Select(factor => factor.SourceColumn()));
            Notes.Add(
                $"The study is by {names}. A factor must be as it was "
                    + "at inception, or have a Timing."
            );
        }

        writer.Comment(
            "'lapse drivers FILE' ranks the columns on the whole file, and proposes factors."
        );
        writer.Comment("Bands are lower edges. Without Bands or Levels, each value is a level.");
        if (columns.Changing.Count > 0)
            writer.Comment("The Timing Current is only for what is known as a period starts.");

        writer.Open("\"Factors\": [");
        foreach (var factor in factors.InUse)
            writer.Line(FactorDraft.OnOneLine(factor));
        foreach (var factor in factors.Others.Take(MostSuggestedFactors))
            writer.Comment(FactorDraft.OnOneLine(factor));
        writer.Close("]");
    }
}
