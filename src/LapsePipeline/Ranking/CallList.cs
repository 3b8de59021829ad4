using LapsePipeline.Drivers;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Ranking;

internal enum RankOrder
{
    Chance,
    Amount,
}

/// <param name="CutOff">Null for the study's own.</param>
internal sealed record RankRequest(
    int Months,
    RankOrder By = RankOrder.Chance,
    DateOnly? CutOff = null
);

/// <summary>A line of the call list.</summary>
internal sealed record RankedPolicy(
    string PolicyId,
    double LapseProbability,
    double? AmountAtRisk,
    string Reasons
);

/// <summary>
/// The story of 'lapse rank': choose the safe columns, try the ranking on the past, and rank
/// today's policies.
/// </summary>
internal sealed class CallList
{
    private const int MostPoliciesInTrial = 250_000;

    private readonly ExaminedBook _book;
    private readonly ScoredBook _scored;
    private readonly List<ScoredPolicy> _inOrder;

    public CallList(
        ExaminedBook book,
        IPolicySource source,
        LapseSettings settings,
        RunSettings run,
        RankRequest request,
        DateOnly today,
        CancellationToken cancellation
    )
    {
        Require(book, request);
        var stated = request.CutOff ?? settings.Study.CutOff;
        var cutOff = new CutOffRule(stated, settings.Study, today).Choose(book.LatestDate);
        var columns = new LeakFreeColumns(book, settings, cutOff.Date, cancellation);

        RiskModel? ModelAt(DateOnly date) =>
            RiskModel.Fit(
                new PolicySampler(book, [.. columns.Readings], settings.Study, date, cancellation),
                cancellation
            );

        RankingRecord? TryAt(DateOnly date)
        {
            if (
                date <= settings.Study.ObservationStart
                || Days.Of(date) <= 0
                || ModelAt(date) is not { } earlier
            )
                return null;

            var asKnownThen = source.ViewAt(date, cancellation);
            var outlookThen = BookForecast.At(
                date,
                request.Months,
                source,
                run,
                asKnownThen,
                cancellation
            );
            return RankingRecord.Of(
                new ScoredBook(earlier, outlookThen, request.Months, MostPoliciesInTrial),
                date,
                request.Months
            );
        }

        var outlook = BookForecast.At(
            cutOff.Date,
            request.Months,
            source,
            run,
            viewpoint: null,
            cancellation
        );
        Record = TryAt(
            cutOff.Date.AddDays(1).AddMonths(-request.Months - outlook.UnsettledMonths).AddDays(-1)
        );

        var model = ModelAt(cutOff.Date)
            ?? throw LapseException.Usage(
                "No model could be fitted to this book, so it cannot be ranked. See 'lapse run'."
            );
        _book = book;
        _scored = new ScoredBook(model, outlook, request.Months, most: book.Policies);

        // Nobody should be called who is known to have left since, unless a past date was asked for.
        var toCall = _scored.Policies.Where(row =>
            stated is not null || row.Policy.Status is PolicyStatus.InForce or PolicyStatus.LastSeen
        );
        _inOrder =
        [
            .. toCall.OrderByDescending(row =>
                request.By == RankOrder.Amount ? AmountAtRisk(row) : _scored.ChanceOf(row)
            ),
        ];

        CutOff = cutOff.Date;
        Columns = model.Terms.ConvertAll(term => term.Name);
        Leaks = columns.Leaks;
        Warnings = [.. cutOff.Warnings, .. Doubts()];
    }

    public DateOnly CutOff { get; }

    /// <summary>The rows in the list.</summary>
    public int Count => _inOrder.Count;

    public double ExpectedLapses => _inOrder.Sum(row => row.Policy.Count * _scored.ChanceOf(row));

    /// <summary>Those that bear on lapses, the clearest first.</summary>
    public List<string> Columns { get; }

    public List<ColumnNote> Leaks { get; }

    /// <summary>Null if the book is too young to have one.</summary>
    public RankingRecord? Record { get; }

    public List<Warning> Warnings { get; }

    public IEnumerable<RankedPolicy> Policies() =>
        _inOrder.Select(row => new RankedPolicy(
            _book.HasSpells ? PolicyIds.WithoutInception(row.Key).ToString() : row.Key,
            _scored.ChanceOf(row),
            AmountAtRisk(row),
            _scored.ReasonsFor(row)
        ));

    private static void Require(ExaminedBook book, RankRequest request)
    {
        if (!book.HasDates || !book.HasIds)
            throw LapseException.Usage(
                "A call list needs policy ids and dates, and this book lacks one of them. "
                    + "'lapse predict FILE' scores any extract."
            );

        if (request.By == RankOrder.Amount && !book.HasAmounts)
            throw LapseException.Usage(
                "--by amount needs amounts, and this book has none. "
                    + "Name the column in Input.Columns.Amount, and load the extract again."
            );
    }

    private double? AmountAtRisk(ScoredPolicy row) =>
        double.IsNaN(row.Policy.Amount) ? null : row.Policy.Amount * _scored.ChanceOf(row);

    private IEnumerable<Warning> Doubts()
    {
        if (Record is null)
            yield return new Warning(
                "rank_untested",
                "The book had too few lapses at an earlier cut-off to try the ranking "
                    + "there. Try fewer --months."
            );

        if (Record is { CanRank: false })
            yield return new Warning(
                "cannot_rank",
                "The data cannot rank these policies: at an earlier cut-off, the order did "
                    + "no better than chance. Store more columns with Input.Keep, or call at "
                    + "random."
            );
        else if (Columns.Count == 0)
            yield return new Warning(
                "cannot_rank",
                "The stored columns cannot rank these policies: none bears on lapses. "
                    + "The order is by time in force alone. Store more columns with Input.Keep."
            );
    }
}
