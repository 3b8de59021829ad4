using LapsePipeline.Deriving.Basis;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;

namespace LapsePipeline.Deriving.Projection;

/// <summary>A segment's policies in force, run off on its basis under each scenario.</summary>
internal sealed class Projections(SegmentFits segment, SegmentBasis basis)
{
    private readonly RunOff _runOff = new(
        segment.Book.Plan.Study,
        segment.Everyone.Monthly.Rows,
        segment.Timing
    );

    // The chosen model's groups may be many, so only the whole book's are stored, in a full study.
    private bool KeepsColumns =>
        basis.Settings.By is not null || (segment.IsFull() && segment.Segment.Label == Segment.All);

    public IEnumerable<ProjectionRow> Rows()
    {
        var columns = basis
            .Columns.Select(ColumnOf)
            .Where(column => column.InForce.Count > 0)
            .ToList();
        if (columns.Count == 0 || basis.Everyone.ByModel.Length == 0)
            yield break;

        foreach (var scenario in Scenario.Standard.Concat(Scenario.Own(segment)))
        {
            var ofEveryone = new Totals[_runOff.Years];
            foreach (var column in columns)
            {
                var years = Project(column, scenario);
                ofEveryone = [.. ofEveryone.Zip(years, (sum, year) => sum + year)];
                if (!KeepsColumns || column.Label == GroupedBook.Baseline)
                    continue;
                foreach (var row in RowsOf(scenario, column.Label, years))
                    yield return row;
            }
            foreach (var row in RowsOf(scenario, GroupedBook.Baseline, ofEveryone))
                yield return row;
        }
    }

    // Policies in the same policy month are taken together.
    private Column ColumnOf(GroupEvidence evidence)
    {
        var cohorts = Cohort.In(evidence.Group.Cells.SelectMany(cell => cell.Months));
        var byMonth = cohorts
            .Where(cohort => cohort.InForce.Policies > 0)
            .AggregateBy(
                cohort => cohort.Key.Horizon,
                default(InForce),
                (sum, cohort) => sum + cohort.InForce
            );
        return new Column(
            evidence.Group.Label,
            basis.RatesOf(evidence, basis.Settings),
            [.. byMonth.Select(month => month.Value)]
        );
    }

    private Totals[] Project(Column column, Scenario scenario)
    {
        var hazards = RunOff.HazardsOf(column.Rates.Select(scenario.Stress));
        double[] levels =
        [
            .. Enumerable.Range(0, _runOff.Years).Select(scenario.Shift.MultipleInYear),
        ];
        var totals = new Totals[_runOff.Years];
        foreach (var start in column.InForce)
        {
            var policies = start.Policies * (1 - scenario.MassLapse);
            var amount = start.Amount * (1 - scenario.MassLapse);
            totals[0].Lapses += start.Policies - policies;

            foreach (var (year, shares) in _runOff.Of(start.MeanDuration, hazards, levels).Index())
                totals[year] += new Totals(
                    policies * shares.InForce,
                    policies * shares.Lapses,
                    policies * shares.OtherExits,
                    amount * shares.InForce
                );
        }
        return totals;
    }

    private IEnumerable<ProjectionRow> RowsOf(Scenario scenario, string riskGroup, Totals[] years)
    {
        foreach (var (before, totals) in years.Index())
        {
            double? amount = segment.Book.Tally.HasAmounts ? totals.Amount : null;
            yield return new ProjectionRow
            {
                Segment = segment.Segment.Label,
                Scenario = scenario.Name,
                RiskGroup = riskGroup,
                Year = before + 1,
                InForce = totals.InForce,
                Lapses = totals.Lapses,
                OtherExits = totals.OtherExits,
                AmountInForce = amount,
                PresentValue = amount * _runOff.Discount(before + 1),
            };
        }
    }

    private sealed record Column(string Label, YearlyRates Rates, List<InForce> InForce);

    private record struct Totals(double InForce, double Lapses, double OtherExits, double Amount)
    {
        public static Totals operator +(Totals a, Totals b) =>
            new(
                a.InForce + b.InForce,
                a.Lapses + b.Lapses,
                a.OtherExits + b.OtherExits,
                a.Amount + b.Amount
            );
    }
}
