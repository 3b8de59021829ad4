using LapsePipeline.Survival;

namespace LapsePipeline.Drivers;

/// <summary>Finds a level that was written once the outcome was known.</summary>
internal sealed class LevelLeakage
{
    // No honest level lapses at less than this share of the others' rate.
    private const double LowestRatio = 1.0 / 25;
    private const double FewestLapsesMissed = 40;

    private const double MostStayers = 0.02;
    private const double FewestStayersMissed = 8;
    private const double StayersOverExpected = 0.1;

    private readonly Life[] _lives;
    private readonly AdditiveHazard _byDuration;

    /// <param name="lives">As far as the data goes.</param>
    public LevelLeakage(Life[] lives, bool hasDates)
    {
        _lives = hasDates ? lives : WithDrawnHorizons(lives);
        _byDuration = ModelOf(_lives, isEvent: life => life.HasLapsed);
    }

    /// <summary>Null if no level tells.</summary>
    public string? Evidence(CodedColumn column)
    {
        var totals = _byDuration.Totals(column.Term);
        if (LevelOfLeavers(column, totals) is { } ofLeavers)
            return $"is {column.Label(ofLeavers)} only for policies that have left";
        if (LevelWithoutLapses(column, totals) is { } ofStayers)
            return $"is almost never {column.Label(ofStayers)} for a policy that lapsed";
        return null;
    }

    // Without dates, how long a leaver would have been watched is drawn from the rate at which
    // the others pass out of sight.
    private static Life[] WithDrawnHorizons(Life[] lives)
    {
        var longest = lives.Max(life => life.End);
        var outOfSight = ModelOf(lives, isEvent: life => !life.HasLeft);

        Life WithHorizon(Life life, int policy)
        {
            var hazard = outOfSight.Expected(policy) - Math.Log(1 - KeyedRandom.Of(policy));
            var month = life.End;
            while (
                life.HasLeft && month < longest && outOfSight.ExpectedUpTo(policy, month) < hazard
            )
                month++;
            return life with { Horizon = month };
        }

        return [.. lives.Select(WithHorizon)];
    }

    private static AdditiveHazard ModelOf(Life[] lives, Func<Life, bool> isEvent) =>
        new(Array.ConvertAll(lives, life => life.AtRisk with { HasLapsed = isEvent(life) }));

    private static int? LevelWithoutLapses(CodedColumn column, LevelTotals totals)
    {
        foreach (var code in column.CodesInUse)
        {
            var lapsesElsewhere = totals.Lapses.Sum() - totals.Lapses[code];
            var expectedElsewhere = totals.Expected.Sum() - totals.Expected[code];
            var atOthersRate = totals.Expected[code] * lapsesElsewhere / expectedElsewhere;
            var isTelling =
                lapsesElsewhere > 0
                && totals.Expected[code] >= FewestLapsesMissed
                && totals.Lapses[code] < LowestRatio * atOthersRate;
            if (isTelling)
                return code;
        }

        return null;
    }

    // In an old book an honest level may have nobody left, but then its own rate says so.
    private int? LevelOfLeavers(CodedColumn column, LevelTotals totals)
    {
        var stayers = SumByLevel(column, policy => _lives[policy].HasLeft ? 0 : 1);
        var suspects = column
            .CodesInUse.Where(code => stayers[code] <= MostStayers * column.Policies[code])
            .Where(code => totals.Lapses[code] >= column.Policies[code] / 2.0)
            .ToList();
        var isBookOfLeavers = stayers.Sum() <= 2 * MostStayers * _lives.Length;
        if (suspects.Count == 0 || isBookOfLeavers)
            return null;

        var expected = ExpectedStayers(column);
        foreach (var code in suspects.Where(code => expected[code] >= FewestStayersMissed))
        {
            if (stayers[code] <= StayersOverExpected * expected[code])
                return code;
        }

        return null;
    }

    private double[] ExpectedStayers(CodedColumn column)
    {
        var exits = ModelOf(_lives, isEvent: life => life.HasLeft);
        exits.Add(column.Term);
        return SumByLevel(column, policy =>
            Math.Exp(-exits.ExpectedUpTo(policy, _lives[policy].Horizon))
        );
    }

    private double[] SumByLevel(CodedColumn column, Func<int, double> valueOf)
    {
        var sums = new double[column.Policies.Length];
        var codes = column.Codes;
        for (var policy = 0; policy < _lives.Length; policy++)
            sums[codes[policy]] += valueOf(policy);
        return sums;
    }
}
