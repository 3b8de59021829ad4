using LapsePipeline.Intake.Evidence;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>What has become of a policy that a list of the whole book leaves out.</summary>
/// <param name="periods">The date of each policy's last row, if it has one for each period.</param>
internal sealed class OmissionChoice(ColumnSample sample, Reading reading, SampledColumn? periods)
{
    private const string Key = nameof(InputSettings.OmittedMeans);
    private const string Lapsed = nameof(OmittedMeaning.Lapsed);
    private const string InForce = nameof(OmittedMeaning.InForce);

    private bool IsTaken => reading.Input.OmittedMeans == OmittedMeaning.Lapsed;

    private bool IsSettled => IsTaken || reading.Answers.HasReplied(Key);

    /// <summary>For a file in which nothing else marks an exit. False if none is omitted.</summary>
    public bool TakeAsLapses()
    {
        if (IsTaken)
            return true;

        var omitted = ShareOmitted();
        if (omitted == 0)
            return false;

        reading.Input.OmittedMeans = OmittedMeaning.Lapsed;
        reading.Notes.Add(
            $"Nothing marks an exit, and {omitted:0%} of policies are missing from the last "
                + "period. Each lapses on the first date that omits it (Input.OmittedMeans)."
        );
        return true;
    }

    /// <summary>For a file that marks some exits, and may leave others unmarked.</summary>
    public void AskOfRowsThatStop()
    {
        const double few = 0.05;
        var omitted = ShareOmitted();
        if (IsSettled || omitted <= few)
            return;

        var text =
            $"{omitted:0%} of the policies with no exit are missing from the last period. What "
            + "has become of them?";
        reading.Ask(Key, text, Lapsed, InForce);
    }

    public void AskAsNoneHasLeft()
    {
        const string text =
            "No policy has left. If the file lists only those in force, what has become of one "
            + "that a later list omits?";
        if (!IsSettled)
            reading.Ask(Key, text, Lapsed, InForce);
    }

    /// <summary>For a file with ids and inceptions, and no sign of any exit.</summary>
    public void AskIfList()
    {
        const string part = nameof(ColumnSettings.AsAtDate);
        const string text =
            "The file has no time of exit, so alone it cannot serve. If it lists those in force, "
            + "and later lists will follow, a policy that one omits has lapsed.";
        if (sample.Usable.FirstOrDefault(IsDayOfList) is { } asAt)
            reading.Choose(part, asAt, "one date on every row, after the inceptions");

        reading.Ask(Key, text, Lapsed);
    }

    private bool IsDayOfList(SampledColumn column)
    {
        if (column is not { IsDates: true, IsFull: true, Values.Count: 1 })
            return false;

        var inception = sample.Named(reading.Input.Columns.InceptionDate);
        var day = column.Days[0];
        return reading.IsFree(column)
            && day >= inception?.FilledDays().Quantile(0.98)
            && day <= sample.Today;
    }

    // Of those with no exit. It is 0 unless the rows share their dates, as lists do.
    private double ShareOmitted()
    {
        if (periods is null)
            return 0;

        var dates = new StagedDates(sample.Today);
        dates.Periods.UnionWith(periods.FilledDays());
        if (!dates.ArePeriodsLists(sample.Rows))
            return 0;

        var stayers = sample.AllRows.Where(row => !reading.HasLeft(row));
        return stayers.Share(row => periods.Days[row] < dates.Periods.Max);
    }
}
