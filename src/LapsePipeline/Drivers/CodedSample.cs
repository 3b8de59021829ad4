namespace LapsePipeline.Drivers;

/// <summary>A sample of a book's policies, with each column cut into levels.</summary>
internal sealed class CodedSample
{
    private const int Surveyed = 20_000;
    private const int LapsesInBand = 300;

    private readonly PolicySampler _sampler;

    /// <param name="most">The policies to draw.</param>
    /// <param name="mostBands">
    /// A number has so many if each can expect enough lapses, and five at least.
    /// </param>
    public CodedSample(PolicySampler sampler, int most, int mostBands = Banding.Bands)
    {
        _sampler = sampler;
        Candidates = Survey(most, mostBands);

        // The large sample takes a byte for each policy and coding.
        var columns = Candidates.SelectMany(candidate => candidate.Screened).ToList();
        var lives = new List<Life>();
        var wholeLives = new List<Life>();

        void Add(SampledRow row, int policies)
        {
            lives.AddRange(Enumerable.Repeat(row.Life, policies));
            wholeLives.AddRange(Enumerable.Repeat(row.WholeLife, policies));
            foreach (var column in columns)
                column.Add(row, policies);
        }

        sampler.Draw(most, Add);
        Lives = [.. lives];
        WholeLives = [.. wholeLives];
    }

    /// <summary>One for each of the sampler's readings.</summary>
    public List<Candidate> Candidates { get; }

    public Life[] Lives { get; }

    public int Lapses => Lives.Count(life => life.HasLapsed);

    private Life[] WholeLives { get; }

    /// <summary>
    /// For each reading, how it gives the outcome away, if it does. That shows only in whole lives,
    /// so no reading may have a timing.
    /// </summary>
    public List<ColumnNote?> Leaks(Func<int, bool> isScreened, CancellationToken cancellation)
    {
        var levels = new LevelLeakage(WholeLives, _sampler.AtEndOfData.HasDates);
        var numbers = new NumberLeakage(_sampler.AtEndOfData);
        var screened = Candidates.Where((_, column) => isScreened(column)).ToList();
        Parallelism.For(
            screened.Count,
            place => screened[place].Screen(levels, numbers),
            cancellation
        );
        return Candidates.ConvertAll(candidate => candidate.Leak);
    }

    // A small sample decides the bands and levels that each column could have.
    private List<Candidate> Survey(int most, int mostBands)
    {
        var survey = new List<SampledRow>();
        _sampler.Draw(Surveyed, (row, count) => survey.AddRange(Enumerable.Repeat(row, count)));

        var scale = _sampler.ShareFor(most) / _sampler.ShareFor(Surveyed);
        var lapses = scale * survey.Count(row => row.Life.HasLapsed);
        var rule = new CodingRule(
            lapses,
            bands: (int)Math.Clamp(lapses / LapsesInBand, Banding.Bands, mostBands)
        );

        Candidate CandidateOf(ColumnReading reading, int position)
        {
            var column = new SurveyedColumn(reading.Header, position, survey);
            return new Candidate(column, rule.Of(column, reading.Timing));
        }

        return [.. _sampler.Readings.Select(CandidateOf)];
    }
}
