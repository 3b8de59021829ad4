using LapsePipeline.Deriving.Rows;

namespace LapsePipeline.Tests.Actuarial;

/// <summary>Exposure against a count of each policy's days, on books of awkward dates.</summary>
public class DayCountTests
{
    private const int PolicyYears = 7;

    public static MatrixTheoryData<string, int> RulesAndSeeds =>
        new(RandomBook.Rules, [1, 2, 3, 4]);

    [Theory]
    [MemberData(nameof(RulesAndSeeds))]
    [Trait("Category", "Slow")]
    public void Exposure_equals_a_count_of_days(string rule, int seed)
    {
        var study = Study.Draw(rule, seed);
        using var workspace = study.Run();

        var days = study
            .Policies.SelectMany(study.DaysExposed)
            .ToLookup(day => (day.Basis, day.Year));
        var rows = workspace.Rows<ExperienceRow>().FindAll(row => row.RiskGroup == "baseline");

        Assert.Equal(2 * days.Count, rows.Count);
        Assert.All(rows, row =>
        {
            double Weight(ExposedDay day) => row.Measure == Measure.Count ? 1 : day.Amount;
            var own = days[(row.Basis, row.Year)];
            Near.Relative(own.Sum(day => Weight(day) * day.Share), row.Exposure, 1e-9);
            Near.Absolute(own.Where(day => day.IsLapse).Sum(Weight), row.Lapses, 1e-6);
        });
    }

    [Theory]
    [MemberData(nameof(RulesAndSeeds))]
    [Trait("Category", "Slow")]
    public void Exact_exposure_gives_another_exit_its_own_part_of_the_month(string rule, int seed)
    {
        var study = Study.Draw(rule, seed);
        using var workspace = study.Run();

        var months = workspace.Rows<MonthlyCountRow>().FindAll(row => row.OtherExits > 0);

        Assert.NotEmpty(months);
        Assert.All(months, row =>
        {
            var missed = study.Policies.Sum(policy => study.PartMissed(policy, row.FromMonth));
            Near.Absolute(row.AtRisk - missed, row.Exposed, 1e-9);
        });
    }

    private sealed record ExposedDay(
        ExposureConvention Basis,
        int Year,
        double Share,
        bool IsLapse,
        int Amount
    );

    private sealed record Study(
        string Rule,
        DateOnly From,
        DateOnly CutOff,
        List<PlainPolicy> Policies
    )
    {
        private int Lag => Rule == "AnniversaryEndsMonth" ? 1 : 0;

        public static Study Draw(string rule, int seed)
        {
            var random = new Random(seed);
            var from = seed == 1 ? new(1950, 1, 1) : RandomBook.AwkwardDate(random, 2020, 2021);
            var cutOff = seed == 2 ? new(2024, 12, 31) : RandomBook.AwkwardDate(random, 2023, 2024);
            var policies = RandomBook.Policies(random, 300);
            return new Study(
                rule,
                from,
                cutOff,
                policies.FindAll(policy => policy.Inception <= cutOff)
            );
        }

        public Workspace Run()
        {
            var workspace = new Workspace(
                $$"""
                { "Input": { "Columns": { "Amount": "amount" } },
                  "Study": { "DurationRule": "{{Rule}}", "ObservationStart": "{{From.Iso()}}",
                             "OtherExitExposure": "Exact", {{Books.WeibullAlone}} } }
                """
            );
            workspace.LoadText(RandomBook.Csv(Policies));
            workspace.Run(CutOff.Iso());
            return workspace;
        }

        // A lapse is exposed to the end of its policy year, or of its calendar year.
        public IEnumerable<ExposedDay> DaysExposed(PlainPolicy policy)
        {
            var start = StartOf(policy);
            var hasLapsed = policy.Exit <= CutOff && policy.Status == "Lapsed";
            var last = policy.Exit <= CutOff ? policy.Exit.Value : CutOff;
            if (hasLapsed && last > start)
                last = last.AddDays(-Lag);
            if (last < From)
                yield break;

            for (var year = 0; year < PolicyYears; year++)
            {
                var opens = start.AddYears(year);
                var closes = start.AddYears(year + 1);
                var isComplete = IsObservable(start, 12 * year, 12 * (year + 1));
                for (var day = opens < From ? From : opens; day < closes; day = day.AddDays(1))
                {
                    var ofPolicyYear = new ExposedDay(
                        ExposureConvention.PolicyYear,
                        year + 1,
                        Share: 1.0 / (closes.DayNumber - opens.DayNumber),
                        IsLapse: hasLapsed && day == last,
                        policy.Amount
                    );
                    var isInPolicyYear = day <= last || (hasLapsed && opens <= last);
                    if (isInPolicyYear)
                        yield return ofPolicyYear;
                    if (isInPolicyYear && isComplete)
                        yield return ofPolicyYear with
                        {
                            Basis = ExposureConvention.CompletePolicyYear,
                        };

                    var share = 1.0 / new DateOnly(day.Year, 12, 31).DayOfYear;
                    if (day <= last || (hasLapsed && day.Year == last.Year))
                        yield return ofPolicyYear with
                        {
                            Basis = ExposureConvention.CalendarYear,
                            Year = day.Year,
                            Share = share,
                        };
                }
            }
        }

        /// <summary>Of a policy month, by a policy that died in it.</summary>
        public double PartMissed(PlainPolicy policy, int month)
        {
            var start = StartOf(policy);
            if (policy.Status != "Death" || !IsObservable(start, month, month + 1))
                return 0;

            var opens = start.AddMonths(month).DayNumber;
            var closes = start.AddMonths(month + 1).DayNumber;
            var exit = policy.Exit.Value.DayNumber;
            var lastDay = Math.Max(start.DayNumber, exit - Lag);
            return lastDay >= opens && lastDay < closes
                ? (closes - exit) / (double)(closes - opens)
                : 0;
        }

        private DateOnly StartOf(PlainPolicy policy) =>
            Rule == "CalendarMonths"
                ? policy.Inception.AddDays(1 - policy.Inception.Day)
                : policy.Inception;

        private bool IsObservable(DateOnly start, int fromMonth, int toMonth)
        {
            var opens = fromMonth == 0 ? start : start.AddMonths(fromMonth).AddDays(Lag);
            return opens >= From && start.AddMonths(toMonth) <= CutOff.AddDays(1 - Lag);
        }
    }
}
