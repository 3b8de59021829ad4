namespace LapsePipeline.Grouping;

/// <summary>What became of a policy in a run. run_policies has its snake_case name.</summary>
internal enum PolicyOutcome
{
    Analysed,
    AfterCutOff,
    NoCompleteInterval,
    LeftBeforeObservation,

    /// <summary>A warehouse row that a load would have set aside.</summary>
    Rejected,
    NeverStarted,
}

/// <summary>
/// Tells apart the policies that a tally admitted, by what their cohorts could show.
/// </summary>
internal static class PolicyOutcomes
{
    /// <summary>The policies with each <see cref="PolicyOutcome"/>.</summary>
    public static long[] Of(GroupedBook book)
    {
        long[] outcomes = [.. book.Tally.Outcomes];
        void Move(long policies, PolicyOutcome outcome)
        {
            outcomes[(int)PolicyOutcome.Analysed] -= policies;
            outcomes[(int)outcome] += policies;
        }

        foreach (var cohort in Cohort.In(book.Segments[0].Months))
        {
            var first = book.Intervals.FirstFrom(cohort.Key.FirstMonth);
            if (first >= book.Intervals.Holding(cohort.Key.Horizon))
            {
                Move(cohort.Policies, PolicyOutcome.NoCompleteInterval);
                continue;
            }

            var opens = book.Intervals.Boundaries[first];
            foreach (var exits in cohort.Exits)
            {
                if (exits.Lifetime < opens)
                    Move(exits.Count, PolicyOutcome.LeftBeforeObservation);
                else if (exits.Lifetime == opens && exits.Status == PolicyStatus.LastSeen)
                    Move(exits.Count, PolicyOutcome.NoCompleteInterval);
            }
        }

        return outcomes;
    }
}
