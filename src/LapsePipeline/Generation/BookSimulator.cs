using LapsePipeline.Survival;

namespace LapsePipeline.Generation;

/// <summary>The truth behind a generated book: η = ln λ + age effect + score effect + α ln t, with t in policy months.</summary>
internal sealed record Simulation
{
    public long Policies { get; init; } = 100_000;

    public long Seed { get; init; } = 1;

    public string Distribution { get; init; } = "weibull";

    public double LnLambda { get; init; } = -5.5;

    public double Alpha { get; init; } = 1.3;

    /// <summary>For ages 18 to 34, 35 to 44, and 45 to 64.</summary>
    public double[] AgeEffects { get; init; } = [0.2, 0, -0.2];

    /// <summary>For Low, Medium and High.</summary>
    public double[] ScoreEffects { get; init; } = [0.6, -0.1, -0.5];

    public DateOnly FirstMonth { get; init; } = new(2016, 1, 1);

    public int EntryMonths { get; init; } = 120;

    /// <summary>Nothing after this day is in the file. With the same seed, a later one gives a later extract of the same book.</summary>
    public DateOnly CutOff { get; init; } = new(2025, 12, 31);

    /// <summary>The yearly chance of leaving for another reason. Above 0, the file has an other_exit_date column.</summary>
    public double OtherExitRate { get; init; }

    /// <summary>The same rows, in random order.</summary>
    public bool Shuffle { get; init; }
}

/// <summary>Generates a book of any size, one policy at a time.</summary>
internal sealed class BookSimulator
{
    public const string Header = "policy_id,inception_date,lapse_date,age,score";

    public static readonly string[] Scores = ["Low", "Medium", "High"];
    private static readonly int[] AgeEdges = [18, 35, 45, 65];

    private readonly Simulation _truth;
    private readonly Link _link;
    private readonly int _firstMonth, _cutOff;

    public BookSimulator(Simulation truth)
    {
        var law = LifetimeDistribution.All.OfType<ParametricLaw>().FirstOrDefault(known => known.Name == truth.Distribution);
        var problem = truth switch
        {
            { Policies: < 1 or > 4_000_000_000 } => "--policies must lie between 1 and 4,000,000,000.",
            { Alpha: not (> 0 and < 100) } => "--alpha must lie between 0 and 100.",
            { LnLambda: not (> -500 and < 500) } => "--ln-lambda must lie between -500 and 500.",
            { EntryMonths: < 1 or > 1200 } => "--entry-months must lie between 1 and 1200.",
            { OtherExitRate: not (>= 0 and < 1) } => "--other-exit-rate must be from 0 to under 1.",
            { Distribution: "exponential", Alpha: not 1 } => "The exponential has --alpha 1.",
            _ => truth.CutOff < truth.FirstMonth ? "--cut-off is before --first-month." : null,
        };
        _link = problem is null && law is not null ? law.Link : throw LapseException.Usage(problem ?? "--distribution must be weibull, loglogistic, lognormal or exponential.");
        (_truth, _firstMonth, _cutOff) = (truth, Days.Month(Days.Of(truth.FirstMonth)), Days.Of(truth.CutOff));
    }

    /// <summary>The policy as known at the cut-off. Its inception may be later, and then it is not in the file.</summary>
    public (Policy Policy, int Age, int Score) Draw(long index)
    {
        var draws = new Draws(_truth.Seed, index);
        var month = _firstMonth + draws.Between(0, _truth.EntryMonths);
        var inception = draws.Between(Days.MonthStart(month), Days.MonthStart(month + 1));
        var (band, score) = (draws.Between(0, 3), draws.Between(0, 3));
        var age = draws.Between(AgeEdges[band], AgeEdges[band + 1]);

        var lifetime = Math.Exp((_link.Predictor(Math.Log(draws.Uniform())) - _truth.LnLambda - _truth.AgeEffects[band] - _truth.ScoreEffects[score]) / _truth.Alpha);
        var untilOtherExit = _truth.OtherExitRate > 0 ? 12 * Math.Log(draws.Uniform()) / Math.Log(1 - _truth.OtherExitRate) : double.PositiveInfinity;
        var months = Math.Min(Limits.Months, Math.Min(lifetime, untilOtherExit));
        var opened = Days.Anniversary(inception, (int)months);
        var exit = opened + (int)((months - (int)months) * (Days.Anniversary(inception, (int)months + 1) - opened));
        return (exit > _cutOff ? new Policy(inception, 0, PolicyStatus.InForce) : new Policy(inception, exit, lifetime <= untilOtherExit ? PolicyStatus.Lapsed : PolicyStatus.OtherExit), age, score);
    }

    /// <returns>The rows written.</returns>
    public long Write(TextWriter output, CancellationToken cancellation)
    {
        var dates = new string?[_cutOff + 1];
        string Date(int day) => dates[day] ??= Days.Iso(day);
        var hasOtherExits = _truth.OtherExitRate > 0;
        output.Write(hasOtherExits ? $"{Header},other_exit_date\n" : $"{Header}\n");

        var (line, rows) = (new char[128], 0L);
        for (var row = 0L; row < _truth.Policies; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            var index = _truth.Shuffle ? Permuted(row) : row;
            var (policy, age, score) = Draw(index);
            if (policy.Inception > _cutOff) continue;

            var (lapse, otherExit) = (policy.Status == PolicyStatus.Lapsed ? Date(policy.Exit) : "", policy.Status == PolicyStatus.OtherExit ? Date(policy.Exit) : "");
            line.AsSpan().TryWrite($"P{index + 1:D9},{Date(policy.Inception)},{lapse},{age},{Scores[score]}{(hasOtherExits ? "," : "")}{otherExit}\n", out var length);
            output.Write(line, 0, length);
            rows++;
        }

        return rows;
    }

    // A Feistel network, repeated until it lands in range: a shuffle that needs no memory.
    private long Permuted(long row)
    {
        var half = (int)(long.Log2(_truth.Policies) / 2 + 1);
        var mask = (1L << half) - 1;
        do
        {
            for (var round = 0; round < 4; round++) row = (row & mask) << half | (row >> half ^ (long)Draws.Mix((ulong)((row & mask) * 4 + round + _truth.Seed)) & mask);
        }
        while (row >= _truth.Policies);
        return row;
    }
}
