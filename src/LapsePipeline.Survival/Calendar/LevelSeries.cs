namespace LapsePipeline.Survival;

/// <summary>Neighbouring months, with enough lapses between them to read a level from.</summary>
/// <param name="Newest">How many months back the last of them is.</param>
internal sealed record LevelBlock(
    int Newest,
    int Months,
    double Actual,
    double Ordinary,
    double Fitted,
    double SquaredOrdinary
)
{
    /// <summary>In months since the last one observed, so it is 0 or less.</summary>
    public double Time => -(Newest + (Months - 1) / 2.0);

    /// <summary>With half a lapse added, the log of a count is all but unbiased.</summary>
    public double LogLevel => Math.Log((Actual + 0.5) / Ordinary);

    /// <summary>How many months' shocks it averages: 1 if all of its lapses are due in one.</summary>
    public double ShockMonths => Ordinary * Ordinary / SquaredOrdinary;

    public double ChanceVariance => 1 / (Fitted + 0.5);

    public static LevelBlock operator +(LevelBlock a, LevelBlock b) =>
        new(
            Newest: Math.Min(a.Newest, b.Newest),
            Months: a.Months + b.Months,
            Actual: a.Actual + b.Actual,
            Ordinary: a.Ordinary + b.Ordinary,
            Fitted: a.Fitted + b.Fitted,
            SquaredOrdinary: a.SquaredOrdinary + b.SquaredOrdinary
        );
}

/// <summary>
/// The months that say something of the level of lapses. Two kinds do not: those whose exits are
/// waiting for the next batch, and last months that fall away as incomplete data does.
/// </summary>
internal sealed class LevelSeries
{
    private const double LeastLapsesInBlock = 10;

    // A block with less than this share of the usual lapses had nothing booked.
    private const double EmptyShare = 0.1;

    // Fewer gaps than this are accidents, and not a way of booking.
    private const int LeastGaps = 3;

    // Past this spread of the log, neighbouring months often differ twofold.
    private const double WidestSwing = 0.5;
    private const int LeastBlocksForSwing = 9;

    /// <param name="months">By months back.</param>
    public LevelSeries(MonthLevel[] months)
    {
        var usualLevel = months.Sum(month => month.Actual) / months.Sum(month => month.Ordinary);
        var all = Batched(Blocked(months, 0, usualLevel), usualLevel);
        var awaited = all.IsBatched && all.Waiting <= all.LongestWait ? all.Waiting : 0;
        IncompleteMonths = awaited > 0 ? 0 : UnreportedMonths.Months(months, all.Blocks);

        var complete = Batched(Blocked(months, IncompleteMonths, usualLevel), usualLevel);
        var swing = SwingOf(complete.Blocks);
        Swing = swing > WidestSwing ? swing : 0;
        Blocks = Swing > 0 ? ByYear(complete.Blocks) : complete.Blocks;
        MonthsBetweenBatches = complete.IsBatched
            ? complete.Blocks.Average(block => block.Months)
            : 1;
    }

    /// <summary>The oldest first.</summary>
    public List<LevelBlock> Blocks { get; }

    public int IncompleteMonths { get; }

    /// <summary>1 unless exits are booked in batches that the season does not explain.</summary>
    public double MonthsBetweenBatches { get; }

    /// <summary>
    /// The spread of a month's log level, where that is so wide that the blocks are whole years.
    /// It is 0 for most books.
    /// </summary>
    public double Swing { get; }

    // From the differences between neighbours, less what chance gives, so a slow drift adds nothing.
    private static double SwingOf(List<LevelBlock> blocks)
    {
        if (blocks.Count < LeastBlocksForSwing)
            return 0;

        var steps = blocks.Zip(blocks.Skip(1), (before, after) => after.LogLevel - before.LogLevel);
        var variance = steps.Average(step => step * step) / 2;
        var ofChance = blocks.Average(block => block.ChanceVariance);
        return Math.Sqrt(Math.Max(0, variance - ofChance));
    }

    // A few high months then hold much of a year's lapses. The mean of the months' logs lies far
    // below the year's level, and the lull after each would pass for a fall.
    private static List<LevelBlock> ByYear(List<LevelBlock> blocks)
    {
        var years = new List<LevelBlock>();
        LevelBlock? open = null;
        foreach (var block in Enumerable.Reverse(blocks))
        {
            open = open is null ? block : open + block;
            if (open.Months < TimeSteps.MonthsInYear)
                continue;

            years.Insert(0, open);
            open = null;
        }

        return years.Count == 0 && open is not null ? [open] : years;
    }

    // From the newest month back, so that the block that matters most is a full one.
    private static List<LevelBlock> Blocked(MonthLevel[] months, int first, double usualLevel)
    {
        var blocks = new List<LevelBlock>();
        LevelBlock? open = null;
        for (var back = first; back < months.Length; back++)
        {
            var month = months[back];
            var single = new LevelBlock(
                back,
                Months: 1,
                month.Actual,
                month.Ordinary,
                month.Fitted,
                SquaredOrdinary: month.Ordinary * month.Ordinary
            );
            open = open is null ? single : open + single;
            if (open.Ordinary * usualLevel < LeastLapsesInBlock)
                continue;

            blocks.Add(open);
            open = null;
        }

        blocks.Reverse();
        return blocks;
    }

    // An empty block joins the next that is not, which is where its exits were booked.
    private static Batches Batched(List<LevelBlock> blocks, double usualLevel)
    {
        var joined = new List<LevelBlock>();
        var waits = new List<int>();
        LevelBlock? waiting = null;
        foreach (var block in blocks)
        {
            var together = waiting is null ? block : waiting + block;
            var isEmpty = block.Actual < EmptyShare * block.Ordinary * usualLevel;
            if (!isEmpty)
                joined.Add(together);
            if (!isEmpty && waiting is not null)
                waits.Add(waiting.Months);
            waiting = isEmpty ? together : null;
        }

        return new Batches(
            joined,
            IsBatched: waits.Count >= LeastGaps,
            LongestWait: waits.Append(0).Max(),
            Waiting: waiting?.Months ?? 0
        );
    }

    /// <param name="Waiting">The empty months at the end, which are in no block.</param>
    private sealed record Batches(
        List<LevelBlock> Blocks,
        bool IsBatched,
        int LongestWait,
        int Waiting
    );
}
