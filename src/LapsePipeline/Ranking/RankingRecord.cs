using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Ranking;

/// <summary>One tenth of an earlier ranking, the first being the likeliest to lapse.</summary>
/// <param name="Lift">Its lapses over those of the average tenth.</param>
internal sealed record RankedTenth(
    int Tenth,
    double Policies,
    double ExpectedLapses,
    double ActualLapses,
    double Lift
);

/// <summary>How a ranking that was made at an earlier cut-off did in the months after it.</summary>
internal sealed record RankingRecord(
    DateOnly CutOff,
    Estimate Auc,
    double ExpectedLapses,
    double ActualLapses,
    IReadOnlyList<RankedTenth> Tenths
)
{
    // Limits alone would pass a large book's ranking that is all but useless, or one lucky test in forty.
    private const double LeastAuc = 0.51;

    public bool CanRank => Auc.Lower > LeastAuc;

    /// <summary>Null if none lapsed, or all did.</summary>
    public static RankingRecord? Of(ScoredBook book, DateOnly cutOff, int months)
    {
        var followUp = new FollowUp(Days.Of(cutOff), months);
        var outcomes = book.Policies.Select(row => new RankedOutcome(
            book.ChanceOf(row),
            followUp.Follow(row.Policy).Lapses > 0,
            row.Policy.Count
        ));
        if (Discrimination.Of(outcomes) is not var (auc, tenths))
            return null;

        var average = tenths.Average(tenth => tenth.ActualLapses);
        return new RankingRecord(
            cutOff,
            auc,
            tenths.Sum(tenth => tenth.ExpectedLapses),
            tenths.Sum(tenth => tenth.ActualLapses),
            [
                .. tenths.Select(
                    (tenth, above) =>
                        new RankedTenth(
                            above + 1,
                            tenth.Policies,
                            tenth.ExpectedLapses,
                            tenth.ActualLapses,
                            tenth.ActualLapses / average
                        )
                ),
            ]
        );
    }
}
