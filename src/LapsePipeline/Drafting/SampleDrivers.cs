using LapsePipeline.Drivers;
using LapsePipeline.Grouping;
using LapsePipeline.Intake;

namespace LapsePipeline.Drafting;

/// <summary>Runs the test of 'lapse drivers' on a draft's sample.</summary>
internal static class SampleDrivers
{
    /// <summary>Null if the sample has too few lapses to compare columns.</summary>
    public static DriverReport? Of(DraftSource source, ReadingTrial trial, ExtractProfile profile)
    {
        var columns = trial.Factors.Examined.Take(Limits.StoredColumns);
        var settings = trial.Settings with
        {
            Input = trial.Settings.Input with { Keep = [.. columns] },
        };
        var study = settings.Study with
        {
            Factors = [.. trial.Factors.Changing],
            ObservationStart = profile.ObservationStart is { } start ? Days.ToDate(start) : null,
        };

        try
        {
            var rows = source.File.With(trial.Extract.SomePolicies(int.MaxValue));
            using var extract = new Extract(rows, settings, source.Today, source.Cancellation);
            using var book = ExaminedBook.OfSample(extract);
            var cutOff = new CutOffRule(study.CutOff, study, source.Today).Choose(book.LatestDate);
            return DriverSearch.Run(book, study, cutOff, source.Cancellation);
        }
        catch (LapseException refusal)
            when (refusal.Code is ExitCode.Usage or ExitCode.InputRefused)
        {
            return null;
        }
    }
}
