namespace LapsePipeline.Grouping;

/// <summary>The policies in force at the end of day Since, followed for whole months.</summary>
internal sealed record FollowUp(int Since, int Months)
{
    /// <summary>The last day of the last month followed.</summary>
    public int Until { get; } = Days.Anniversary(Since + 1, Months) - 1;
}

/// <summary>Everything counted for one entry month of one risk cell.</summary>
internal sealed class EntryMonth(int month, Exposure exposure, int followUps)
{
    public int Month { get; } = month;

    public Cohort? Cohorts { get; private set; }

    /// <summary>Shared by the months of an entry year, unless a model tells them apart.</summary>
    public Exposure Exposure { get; } = exposure;

    /// <summary>At the cut-off: the policies, the sum of their durations in months, and their amount.</summary>
    public (long Policies, double Months, double Amount) InForce;

    /// <summary>For each follow-up, the policies in force at its start and those that lapsed during it.</summary>
    public (long Policies, long Lapses)[] Followed { get; } = followUps == 0 ? [] : new (long, long)[followUps];

    public Cohort CohortFor(int first, int horizon)
    {
        for (var cohort = Cohorts; cohort is not null; cohort = cohort.Next)
            if (cohort.First == first && cohort.Horizon == horizon) return cohort;
        return Cohorts = new Cohort(first, horizon) { Next = Cohorts };
    }

    /// <summary>Everything but the exposure, which several months may share.</summary>
    public void Absorb(EntryMonth other)
    {
        InForce = (InForce.Policies + other.InForce.Policies, InForce.Months + other.InForce.Months, InForce.Amount + other.InForce.Amount);
        for (var i = 0; i < Followed.Length; i++) Followed[i] = (Followed[i].Policies + other.Followed[i].Policies, Followed[i].Lapses + other.Followed[i].Lapses);
        for (var cohort = other.Cohorts; cohort is not null; cohort = cohort.Next)
        {
            var own = CohortFor(cohort.First, cohort.Horizon);
            own.Policies += cohort.Policies;
            for (var j = cohort.First; j < cohort.Horizon; j++)
            {
                if (cohort.Lapses(j) > 0) own.AddExit(j, PolicyStatus.Lapsed, cohort.Lapses(j));
                if (cohort.OtherExits(j) > 0) own.AddExit(j, PolicyStatus.OtherExit, cohort.OtherExits(j));
            }
        }
    }
}
