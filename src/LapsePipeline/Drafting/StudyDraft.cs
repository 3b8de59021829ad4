using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>Writes the Study section of a draft, and adds to its notes.</summary>
internal sealed class StudyDraft(
    ExtractProfile profile,
    Reading reading,
    FactorChoice factors,
    DraftWriter writer
)
{
    private const int MostSuggestedFactors = 20;
    private const int MostChangingInUse = 2;
    private const int WideFromCombinations = 5000;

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
        if (factors.Categories.FirstOrDefault() is { } column)
            writer.Comment($"\"SegmentBy\": [{DraftWriter.ToJson(column)}],");
        WriteDetail();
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
        if (reading.ClosingDay is { } closing)
        {
            var why =
                $"Many policies end on {Days.Iso(closing)}, the last day, and are taken to be "
                + "still in force. Move the cut-off with each new extract.";
            Set(nameof(StudySettings.CutOff), Days.Iso(closing - 1), why);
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
        if (factors.Combinations() < WideFromCombinations)
            return;

        var why =
            "A study by all of these columns would have thousands of risk groups. "
            + "A summary keeps the figures of the chosen model and of single levels.";
        Notes.Add($"{why} So Study.{key} is {summary}.");
        writer.Comment(why);
        writer.Setting(key, summary);
    }

    private void WriteFactors()
    {
        if (profile.RisingAge is { } rising)
            Notes.Add($"{rising.Message} It is left out of the factors.");

        var (inUse, others) = factors.Factors(isAgeSound: profile.RisingAge is null);
        if (inUse.Count > 0)
        {
            var names = string.Join(" and ", inUse.Select(factor => factor.SourceColumn()));
            Notes.Add($"The study is by {names}. A factor must be as it was at inception.");
        }

        writer.Comment("'lapse drivers FILE' finds the columns that matter, and proposes factors.");
        writer.Comment("Bands are lower edges. Without Bands or Levels, each value is a level.");
        writer.Open("\"Factors\": [");
        foreach (var factor in inUse)
            writer.Line(FactorDraft.OnOneLine(factor));
        foreach (var factor in others.Take(MostSuggestedFactors))
            writer.Comment(FactorDraft.OnOneLine(factor));
        WriteChangingFactors();
        writer.Close("]");
    }

    private void WriteChangingFactors()
    {
        if (factors.Changing.Count == 0)
            return;

        var names = string.Join(", ", factors.Changing.Select(factor => factor.SourceColumn()));
        Notes.Add($"These vary between periods, and are drafted with a Timing: {names}.");
        writer.Comment(
            "These vary between periods. Current is only for what is known as a period starts."
        );
        foreach (var (position, factor) in factors.Changing.Take(MostSuggestedFactors).Index())
        {
            if (position < MostChangingInUse)
                writer.Line(FactorDraft.OnOneLine(factor));
            else
                writer.Comment(FactorDraft.OnOneLine(factor));
        }
    }
}
