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

    private const int Surveyed = 20_000;
    private const int FewestLapses = 30;

    public static DriverReport Run(
        ExaminedBook book,
        StudySettings study,
        CutOff cutOff,
        CancellationToken cancellation
    )
    {
        var endOfData = book.LatestDate > cutOff.Date ? book.LatestDate.Value : cutOff.Date;
        var clock = new DurationClock(study, cutOff.Date, book.HasDates);
        var atEndOfData = new DurationClock(study, endOfData, book.HasDates);
        var timings = TimingsOf(book, study);

        // What gives the outcome away shows in whole lives.
        var untimed = new Timing?[timings.Length];
        var sampler = new PolicySampler(book, untimed, clock, atEndOfData, cancellation);
        var candidates = Survey(book, sampler, untimed);
        var (lives, wholeLives) = Code(sampler, candidates);
        var policies = lives.Length;
        var lapses = lives.Count(life => life.HasLapsed);
        if (lapses < FewestLapses)
            throw TooFewLapses(lapses);

        var levels = new TellingLevels(wholeLives, book.HasDates);
        var numbers = new TellingNumbers(atEndOfData);
        var screened = candidates.Where((_, column) => timings[column] is null).ToList();
        Parallelism.For(screened.Count, i => screened[i].Screen(levels, numbers), cancellation);
        var leaks = candidates.ConvertAll(candidate => candidate.Leak);

        // A column with a Timing is ranked period by period, and so then are the others.
        if (screened.Count < candidates.Count)
        {
            sampler = new PolicySampler(book, timings, clock, atEndOfData, cancellation);
            candidates = Survey(book, sampler, timings);
            (lives, _) = Code(sampler, candidates);
        }

        var honest = candidates.Where((_, column) => leaks[column] is null).ToList();
        var usable = honest.Select(candidate => candidate.Codings).Where(all => all.Length > 0);
        var unusable = honest.Select(candidate => candidate.Obstacle).OfType<ColumnNote>();
        var selection = new ForwardSelection(lives, [.. usable], cancellation);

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

    // A small sample decides the bands and levels that each column could have.
    private static List<Candidate> Survey(
        ExaminedBook book,
        PolicySampler sampler,
        Timing?[] timings
    )
    {
        var survey = new List<SampledRow>();
        sampler.Draw(Surveyed, (row, count) => survey.AddRange(Enumerable.Repeat(row, count)));
        var scale = sampler.ShareFor(MostPolicies) / sampler.ShareFor(Surveyed);
        var rule = new CodingRule(lapses: scale * survey.Count(row => row.Life.HasLapsed));

        var candidates = new List<Candidate>();
        foreach (var (position, stored) in book.Columns.Index())
        {
            var column = new SurveyedColumn(stored.Header, position, survey);
            candidates.Add(new Candidate(column, rule.Of(column, timings[position])));
        }

        return candidates;
    }

    // The large sample then takes a byte for each policy and coding.
    private static (Life[] Lives, Life[] WholeLives) Code(
        PolicySampler sampler,
        List<Candidate> candidates
    )
    {
        var columns = candidates.SelectMany(candidate => candidate.Screened).ToList();
        var lives = new List<Life>();
        var wholeLives = new List<Life>();

        void Add(SampledRow row, int policies)
        {
            lives.AddRange(Enumerable.Repeat(row.Life, policies));
            wholeLives.AddRange(Enumerable.Repeat(row.WholeLife, policies));
            foreach (var column in columns)
                column.Add(row, policies);
        }

        sampler.Draw(MostPolicies, Add);
        return ([.. lives], [.. wholeLives]);
    }

    private static LapseException TooFewLapses(int lapses) =>
        LapseException.Usage(
            $"The study observes {lapses} lapse(s), and it takes {FewestLapses} to compare "
                + "columns. Check the cut-off and Input.Statuses, or use a larger book."
        );
}
