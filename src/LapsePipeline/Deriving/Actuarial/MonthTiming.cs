using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Actuarial;

/// <summary>
/// When within a policy month a book's lapses fall: a share on the very day of the anniversary, and
/// the rest evenly. So ten days of a month may hold all of its lapses, or none.
/// </summary>
internal sealed class MonthTiming
{
    private readonly double _onAnniversary;
    private readonly bool _anniversaryOpensMonth;

    public MonthTiming(IEnumerable<EntryMonth> months, DurationClock clock)
    {
        long lapses = 0;
        long onAnniversary = 0;
        foreach (var cohort in Cohort.In(months))
        {
            foreach (var exits in cohort.Exits)
            {
                if (!exits.AreLapses)
                    continue;

                lapses += exits.Count;
                onAnniversary += exits.Kind.IsOnAnniversary ? exits.Count : 0;
            }
        }

        _onAnniversary = (double)onAnniversary / Math.Max(1, lapses);
        _anniversaryOpensMonth = clock.Lag == 0;
    }

    /// <summary>A time in months, with its last part measured in lapses instead of days.</summary>
    public double InLapses(double months)
    {
        var whole = Math.Floor(months);
        if (months == whole)
            return months;

        var atOpening = _anniversaryOpensMonth ? _onAnniversary : 0;
        return whole + atOpening + (1 - _onAnniversary) * (months - whole);
    }
}
