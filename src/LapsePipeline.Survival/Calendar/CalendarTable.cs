namespace LapsePipeline.Survival;

/// <summary>All risk groups of one entry month in one calendar month.</summary>
/// <param name="Expected">The lapses that the groups' curves expect.</param>
internal readonly record struct CalendarCell(
    double Exposed,
    double Lapses,
    double OtherExits,
    double Expected
)
{
    /// <summary>ln(−ln p) for the pooled rate that the curves expect.</summary>
    public double LogHazard => Math.Log(-Accurate.Log1P(-Expected / Exposed));

    public static CalendarCell operator +(CalendarCell a, CalendarCell b) =>
        new(
            a.Exposed + b.Exposed,
            a.Lapses + b.Lapses,
            a.OtherExits + b.OtherExits,
            a.Expected + b.Expected
        );

    /// <param name="given">What is known of the log hazard, beside the curves'.</param>
    public PenalisedCell ToFit(double given) => new(LogHazard + given, Lapses, Exposed);
}

/// <summary>
/// The book pooled over its risk groups, by entry month and calendar month. The curves carry who
/// lapses, so the calendar's cost does not grow with the groups.
/// </summary>
internal sealed class CalendarTable
{
    // By age, then by months back from the last one observed.
    private readonly CalendarCell[][] _cells;

    public CalendarTable(CalendarData data)
    {
        Months = data.Months;
        Oldest = data.Oldest;
        _cells =
        [
            .. Enumerable
                .Range(0, Oldest + 1)
                .Select(age => new CalendarCell[Math.Min(age + 1, Months)]),
        ];
        foreach (var group in data.Groups)
            Walk(group, Months, (month, back, cell) => _cells[month + back][back] += cell);
    }

    /// <param name="month">Since the month of entry.</param>
    /// <param name="back">From the last month observed.</param>
    public delegate void CellHandler(int month, int back, CalendarCell cell);

    public int Months { get; }

    public int Oldest { get; }

    /// <summary>Hands over each cohort's cell in each of the last so many months.</summary>
    public static void Walk(CalendarGroup group, int months, CellHandler handle)
    {
        var oldest = group.Cohorts.Select(cohort => cohort.Age).Append(0).Max();
        var rates = Array.ConvertAll(group.Hazards.UpTo(oldest), hazard =>
            -Accurate.ExpM1(-hazard)
        );
        foreach (var cohort in group.Cohorts)
        {
            var inForce = cohort.Policies;
            var stillInForce = 1.0;
            var next = 0;
            for (
                var month = 0;
                month <= cohort.Age && (inForce > 0 || next < cohort.Exits.Count);
                month++
            )
            {
                var hasExits = next < cohort.Exits.Count && cohort.Exits[next].Month == month;
                var exits = hasExits ? cohort.Exits[next] : default;
                var back = cohort.Age - month;

                // A month that is partly reported is exposed for that part.
                var atRisk = (inForce - exits.OtherExits / 2) * stillInForce;
                var share = group.ShareReported(back);
                var exposed = Math.Max(atRisk * share, exits.Lapses);
                stillInForce *= Math.Min(1, 1 - (1 - share) * rates[month]);

                if (back < months && inForce > 0)
                    handle(
                        month,
                        back,
                        new CalendarCell(
                            exposed,
                            exits.Lapses,
                            exits.OtherExits,
                            exposed * rates[month]
                        )
                    );

                inForce -= exits.Gone;
                next += hasExits ? 1 : 0;
            }
        }
    }

    /// <summary>The cells in which anyone was at risk.</summary>
    public IEnumerable<(int Month, int Back, CalendarCell Cell)> Cells()
    {
        for (var age = 0; age <= Oldest; age++)
        {
            for (var back = 0; back < _cells[age].Length; back++)
            {
                if (_cells[age][back].Exposed > 0)
                    yield return (age - back, back, _cells[age][back]);
            }
        }
    }
}
