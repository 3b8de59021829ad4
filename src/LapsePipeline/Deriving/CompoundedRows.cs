using LapsePipeline.Deriving.Rows;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>
/// The rates and survival of a life table's intervals, built up from finer rows. Those count the
/// policies that were observed for only part of an interval.
/// </summary>
internal static class CompoundedRows
{
    public static List<LifeRow> Over(IEnumerable<LifeRow> intervals, List<LifeTableRow> finer)
    {
        var survival = LifeTableEstimates
            .Of(finer)
            .ToDictionary(row => row.Row.To, row => row.Survival);

        LifeRow Compounded(LifeRow interval)
        {
            var within = finer.FindAll(row =>
                row.From >= interval.FromMonth && row.To <= interval.ToMonth
            );
            if (within.Count == 0)
                return interval;

            var atStart =
                interval.FromMonth == 0 ? 1 : survival.GetValueOrDefault(interval.FromMonth)?.Value;
            var atEnd = survival.GetValueOrDefault(interval.ToMonth);
            return interval with
            {
                AtRisk = (long)within[0].AtRisk,
                Lapses = (long)within.Sum(row => row.Lapses),
                LapseRate = RateOver(within) ?? interval.LapseRate,
                Survival = atEnd,
                LapseShare = atStart - atEnd?.Value,
            };
        }

        return [.. intervals.Select(Compounded)];
    }

    private static Estimate? RateOver(List<LifeTableRow> rows)
    {
        var start = rows[0].From;
        var fromZero = rows.Select(row =>
            row with
            {
                From = row.From - start,
                To = row.To - start,
            }
        );
        return LifeTableEstimates.Of(fromZero).Last().Survival is { } staying
            ? new Estimate(1 - staying.Value, 1 - staying.Upper, 1 - staying.Lower)
            : null;
    }
}
