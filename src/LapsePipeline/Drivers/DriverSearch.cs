using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Drivers;

/// <summary>
/// The story of 'lapse drivers': survey the columns, code a sample, set aside what gives the
/// outcome away, and rank the rest.
/// </summary>
internal static class DriverSearch
{
    public const int MostPolicies = 1_000_000;

    public const int FewestLapses = 30;

    public static DriverReport Run(
        ExaminedBook book,
        StudySettings study,
        CutOff cutOff,
        CancellationToken cancellation
    )
    {
        var timings = TimingsOf(book, study);

        CodedSample SampleOf(IEnumerable<ColumnReading> readings) =>
            new(
                new PolicySampler(book, [.. readings], study, cutOff.Date, cancellation),
                MostPolicies
            );

        var asStored = book.Columns.ConvertAll(ColumnReading.Of);
        var sample = SampleOf(asStored);
        var (policies, lapses) = (sample.Lives.Length, sample.Lapses);
        if (lapses < FewestLapses)
            throw TooFewLapses(lapses);

        var leaks = sample.Leaks(column => timings[column] is null, cancellation);

        // A column with a Timing is ranked period by period, and so then are the others.
        if (timings.Any(timing => timing is not null))
            sample = SampleOf(
                asStored.Zip(timings, (reading, timing) => reading with { Timing = timing })
            );

        var honest = sample.Candidates.Where((_, column) => leaks[column] is null).ToList();
        var usable = honest.Select(candidate => candidate.Codings).Where(all => all.Length > 0);
        var unusable = honest.Select(candidate => candidate.Obstacle).OfType<ColumnNote>();
        var selection = new ForwardSelection(sample.Lives, [.. usable], cancellation);

        return new DriverReport
        {
            CutOff = book.HasDates ? cutOff.Date : null,
            PoliciesInBook = book.Policies,
            Policies = policies,
            Lapses = lapses,
            IsSample = book.Policies > MostPolicies,
            Ranking = selection.Ranking(),
            Factors = selection.Factors(),
            Leaks = [.. leaks.OfType<ColumnNote>()],
            Skipped = [.. unusable, .. book.Skipped],
            File = book.File,
            Warnings = [.. book.Warnings, .. cutOff.Warnings.Where(IsNotAboutAge)],
        };
    }

    // Old data shows its drivers as well as new.
    private static bool IsNotAboutAge(Warning warning) => warning.Code != CutOffRule.StaleData;

    private static Timing?[] TimingsOf(ExaminedBook book, StudySettings study)
    {
        Timing? TimingOf(StoredColumn column) =>
            study
                .Factors?.Where(factor =>
                    ColumnNames.Key(factor.SourceColumn()) == ColumnNames.Key(column.Header)
                )
                .Select(factor => factor.Timing)
                .FirstOrDefault(timing => timing is not null);

        return [.. book.Columns.Select(TimingOf)];
    }

    public static LapseException TooFewLapses(int lapses) =>
        LapseException.Usage(
            $"The study observes {lapses} lapse(s), and it takes {FewestLapses} to compare "
                + "columns. Check the cut-off and Input.Statuses, or use a larger book."
        );
}
