using LapsePipeline.Store.Loads;

namespace LapsePipeline.Intake.Judging;

/// <summary>One way in which a file rewrites the book, and how far it goes.</summary>
/// <param name="Kind">Its name in the log of loads, by which later loads find it.</param>
/// <param name="Among">The rows of the whole book that could be rewritten in this way.</param>
/// <param name="Limit">The share of those that any file may rewrite.</param>
internal sealed record Rewrite(string Kind, double Rows, long Among, double Limit)
{
    public required Guard Guard { get; init; }

    /// <summary>Reads on from the file's name. It is given words such as "12 of the 80".</summary>
    public required Func<string, string> Evidence { get; init; }

    public required string Fix { get; init; }

    public double Share => Among == 0 ? 0 : Rows / Among;

    public Objection Objection() => new(Guard, Evidence($"{Rows:N0} of the {Among:N0}"), Fix);
}

/// <summary>
/// Objects to a file that rewrites more of the book than a file should, and more than this book's
/// own loads usually do.
/// </summary>
internal sealed class RewriteGuard
{
    private const int LoadsRemembered = 6;
    private const int FewestToBeUsual = 2;
    private const double TimesUsual = 1.5;

    private readonly List<Rewrite> _rewrites;
    private readonly List<IReadOnlyDictionary<string, double>> _earlier;

    /// <param name="earlierLoads">The newest first.</param>
    /// <param name="coversBook">Full extracts and files of changes each have their own habits.</param>
    public RewriteGuard(
        IEnumerable<Rewrite> rewrites,
        IEnumerable<LoadReport> earlierLoads,
        bool coversBook
    )
    {
        _rewrites = [.. rewrites.Where(rewrite => rewrite.Rows > 0)];
        _earlier =
        [
            .. earlierLoads
                .Where(load => load.CoversBook == coversBook)
                .Select(load => load.Rewritten)
                .OfType<IReadOnlyDictionary<string, double>>()
                .Take(LoadsRemembered),
        ];
    }

    /// <summary>For the log of loads.</summary>
    public Dictionary<string, double> Shares() =>
        _rewrites.ToDictionary(rewrite => rewrite.Kind, rewrite => Math.Round(rewrite.Share, 6));

    /// <param name="isOlderExtract">Whether another guard has shown why exits are undone.</param>
    public List<Objection> Objections(bool isOlderExtract)
    {
        var excessive = _rewrites.FindAll(IsExcessive);
        if (isOlderExtract)
            excessive.RemoveAll(rewrite =>
                rewrite is { Kind: Rewrites.ExitsUndone, Guard: Guard.PastRewritten }
            );

        // Other policies differ in every way, and that needs saying only once.
        var otherPolicies = excessive.FindAll(rewrite => rewrite.Guard == Guard.IdsReused);
        var told = otherPolicies.Count > 0 ? otherPolicies : excessive;
        return told.ConvertAll(rewrite => rewrite.Objection());
    }

    private bool IsExcessive(Rewrite rewrite) =>
        rewrite.Rows >= BookGuards.FewestToJudge
        && rewrite.Share > Math.Max(rewrite.Limit, TimesUsual * UsualShare(rewrite.Kind));

    // The lower median, so that one accepted correction sets no habit.
    private double UsualShare(string kind)
    {
        if (_earlier.Count < FewestToBeUsual)
            return 0;

        var shares = _earlier.Select(load => load.GetValueOrDefault(kind)).Order().ToList();
        return shares[(shares.Count - 1) / 2];
    }
}
