namespace LapsePipeline.Survival;

/// <summary>
/// Paths that the level of lapses could take from today. Each process has its share of them, in
/// proportion to how well it explains the past.
/// </summary>
internal sealed class LevelPaths
{
    public const int Count = 4000;

    // A month of the year that has never had a lapse has a wide error, and none of it is upward.
    private const double WidestSeasonError = 0.5;

    // Ten years show only a few moves of a slow level, and so understate it. Without this, limits
    // covered 93% on generated books with such a level.
    private const double MoreThanSeen = 1.15;

    private readonly Path[] _paths;
    private int _monthsAhead;

    public LevelPaths(List<LevelBlock> blocks, SeasonEffect[] seasons)
    {
        var filters = LevelProcess.All.Select(process => new LevelFilter(process, blocks)).ToList();
        _paths =
        [
            .. InProportion(filters)
                .Zip(LevelDraws.AtStart, (filter, draws) => Start(filter, seasons, draws)),
        ];
    }

    /// <summary>The mean log level over the paths, without shocks or season.</summary>
    public double MeanLogLevel => _paths.Average(path => path.Mean + path.Departure);

    /// <summary>Moves on a month, and gives each path's multiplier beside the season's.</summary>
    public double[] Next(int season)
    {
        var draws = LevelDraws.InMonth(_monthsAhead++);
        var multipliers = new double[Count];
        for (var path = 0; path < Count; path++)
            multipliers[path] = Step(_paths[path], season, draws[path]);
        return multipliers;
    }

    // Evenly spaced through the cumulative weights, which adds no noise of its own.
    private static IEnumerable<LevelFilter> InProportion(List<LevelFilter> filters)
    {
        var highest = filters.Max(filter => filter.LogLikelihood);
        var weights = filters.ConvertAll(filter => Math.Exp(filter.LogLikelihood - highest));
        var total = weights.Sum();
        var reached = 0.0;
        var given = 0;
        foreach (var (filter, weight) in filters.Zip(weights))
        {
            reached += weight / total * Count;
            for (; given + 0.5 < reached; given++)
                yield return filter;
        }
    }

    private static Path Start(LevelFilter filter, SeasonEffect[] seasons, StartDraws draws)
    {
        var meanError = Math.Sqrt(filter.MeanVariance) * draws.Mean;
        var slope = filter.Covariance / filter.MeanVariance;
        var unexplained = Math.Max(0, filter.DepartureVariance - slope * filter.Covariance);
        var ownError = Math.Sqrt(unexplained) * draws.Departure;
        return new Path
        {
            Process = filter.Process,
            Mean = filter.Mean + meanError,
            Departure = filter.Departure + slope * meanError + ownError,
            SeasonErrors = SeasonErrors(seasons, draws.Seasons),
        };
    }

    // They move lapses between the months, and leave the year's total alone.
    private static double[] SeasonErrors(SeasonEffect[] seasons, double[] draws)
    {
        var errors = new double[seasons.Length];
        for (var month = 0; month < errors.Length; month++)
        {
            var spread = Math.Min(seasons[month].Error, WidestSeasonError);
            errors[month] = Math.Exp(spread * draws[month]);
        }

        var shares = Array.ConvertAll(seasons, season => Math.Exp(season.Log));
        var average = Spans.Dot(errors, shares) / shares.Sum();
        return Array.ConvertAll(errors, error => error / average);
    }

    private static double Step(Path path, int season, MonthDraws draws)
    {
        var process = path.Process;
        var innovation = process.Spread * Math.Sqrt(1 - process.Persistence * process.Persistence);
        var move = MoreThanSeen * innovation * draws.Innovation;
        path.Departure = process.Persistence * path.Departure + move;

        var spike = draws.Spike < LevelProcess.SpikeChance ? process.Spike : 0;
        var shock = double.Hypot(process.Shock, spike) * draws.Shock;
        return Math.Exp(path.Mean + path.Departure + shock) * path.SeasonErrors[season];
    }

    private sealed class Path
    {
        public required LevelProcess Process { get; init; }
        public required double Mean { get; init; }
        public required double Departure { get; set; }
        public required double[] SeasonErrors { get; init; }
    }
}
