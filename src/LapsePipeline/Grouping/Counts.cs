using LapsePipeline.Survival;

namespace LapsePipeline.Grouping;

/// <summary>Policies of one entry month that could be observed through the same intervals, First to Horizon − 1.</summary>
internal sealed class Cohort(int first, int horizon)
{
    private long[]? _lapses, _otherExits;

    public int First { get; } = first;

    public int Horizon { get; } = horizon;

    public long Policies { get; set; }

    /// <summary>The entry month's next cohort. Most have only one.</summary>
    public Cohort? Next { get; init; }

    public long Lapses(int interval) => _lapses?[interval] ?? 0;

    public long OtherExits(int interval) => _otherExits?[interval] ?? 0;

    public void AddExit(int interval, PolicyStatus status, long count) =>
        (status == PolicyStatus.Lapsed ? _lapses ??= new long[Horizon] : _otherExits ??= new long[Horizon])[interval] += count;
}

/// <summary>A life table being added up.</summary>
internal sealed class Counts
{
    private (long AtRisk, long Lapses, long OtherExits)[] _intervals = [];

    public long Policies { get; private set; }

    public long Lapses => _intervals.Sum(interval => interval.Lapses);

    public static Counts Of(params IEnumerable<EntryMonth> months)
    {
        var counts = new Counts();
        foreach (var month in months) counts.Add(month);
        return counts;
    }

    private void Add(EntryMonth month)
    {
        for (var cohort = month.Cohorts; cohort is not null; cohort = cohort.Next)
        {
            if (_intervals.Length < cohort.Horizon) Array.Resize(ref _intervals, cohort.Horizon);
            Policies += cohort.Policies;
            var inForce = cohort.Policies;
            for (var j = cohort.First; j < cohort.Horizon; j++)
            {
                var (lapses, otherExits) = (cohort.Lapses(j), cohort.OtherExits(j));
                _intervals[j] = (_intervals[j].AtRisk + inForce, _intervals[j].Lapses + lapses, _intervals[j].OtherExits + otherExits);
                inForce -= lapses + otherExits;
            }
        }
    }

    /// <summary>The intervals in which anyone was at risk.</summary>
    public LifeTableRow[] Rows(int[] boundaries)
    {
        var rows = new List<LifeTableRow>(_intervals.Length);
        for (var j = 0; j < _intervals.Length; j++)
            if (_intervals[j] is ( > 0, _, _) and var (atRisk, lapses, otherExits)) rows.Add(new LifeTableRow(boundaries[j], boundaries[j + 1], atRisk, lapses, otherExits));
        return [.. rows];
    }
}
