using LapsePipeline.Deriving.Rows;
using LapsePipeline.Querying;

namespace LapsePipeline.Tests.Warehouses;

/// <summary>The same policies, counted in a warehouse and in the local store.</summary>
[Trait("Category", "Slow")]
public sealed class SameResultsTests : IDisposable
{
    // Month ends, days in the middle, and days whose morrow a shorter month does not have.
    private static readonly string[] CutOffs =
    [
        "2023-02-28",
        "2023-08-15",
        "2023-12-01",
        "2024-01-30",
        "2024-02-28",
        "2024-02-29",
        "2024-03-27",
        "2024-04-30",
        "2024-08-29",
        "2024-12-31",
    ];

    private readonly Workspace _local = new();
    private readonly Workspace _remote = new();

    public static MatrixTheoryData<string, string> EnginesAndRules =>
        new(["PostgreSql", "ClickHouse", "CurrentClickHouse"], RandomBook.Rules);

    public void Dispose()
    {
        _local.Dispose();
        _remote.Dispose();
    }

    [Theory]
    [MemberData(nameof(EnginesAndRules))]
    public void A_warehouse_gives_the_same_tables_at_any_cut_off_with_late_entry(
        string engine,
        string rule
    )
    {
        var random = new Random(81);
        var csv = CrowdedBook(random);
        string[] sources =
        [
            TestWarehouse.Create(engine, TestWarehouse.Typed, csv),
            TestWarehouse.Create(engine, TestWarehouse.AllText, csv),
        ];
        var leapDay = new DateOnly(2020, 2, 29);
        _local.Configure($"{{ {StudyOfOneLaw(rule, leapDay)} }}");
        _local.LoadText(csv);

        foreach (var (trial, cutOff) in CutOffs.Index())
        {
            var observedFrom = trial == 0 ? leapDay : RandomBook.AwkwardDate(random, 2019, 2020);
            var source = sources[(trial + Array.IndexOf(RandomBook.Rules, rule)) % 2];
            RunBoth(source, StudyOfOneLaw(rule, observedFrom), cutOff);
            AssertSameResults();
        }

        Assert.Equal(_local.Run().Run.CutOff, _remote.Run().Run.CutOff);
        Assert.False(_remote.Run().IsNew);
    }

    [Theory]
    [InlineData("PostgreSql", "2024-12-31")]
    [InlineData("PostgreSql", "2024-08-15")]
    [InlineData("ClickHouse", "2024-12-31")]
    [InlineData("ClickHouse", "2024-08-15")]
    [InlineData("CurrentClickHouse", "2024-08-15")]
    public void A_warehouse_gives_the_same_flexible_curves(string engine, string cutOff)
    {
        const string Study = """
            "Input": { "Columns": { "Amount": "amount" } },
            "Study": { "Distributions": ["flexible"] }
            """;
        var csv = CrowdedBook(new Random(87));
        var source = TestWarehouse.Create(engine, TestWarehouse.Typed, csv);
        _local.Configure($"{{ {Study} }}");
        _local.LoadText(csv);

        RunBoth(source, Study, cutOff);

        AssertSameResults();
        AssertSameRows<LifetimeRow>();
    }

    [Theory]
    [InlineData("PostgreSql")]
    [InlineData("ClickHouse")]
    [InlineData("CurrentClickHouse")]
    public void A_query_is_counted_on_the_server_with_the_same_answer(string engine)
    {
        const string Settings =
            """ "Input": { "Keep": ["product"] }, "Study": { "CutOff": "2024-12-31" } """;
        var csv = CrowdedBook(new Random(88));
        _local.Configure($"{{ {Settings} }}");
        _local.LoadText(csv);
        _remote.Configure(
            $"{{ {TestWarehouse.Create(engine, TestWarehouse.Typed, csv)}, {Settings} }}"
        );

        List<AnswerRow> RowsOf(Workspace workspace)
        {
            using var source = workspace.Pipeline.OpenForQueries(cutOff: null, default);
            return new Answer(
                new Query { By = ["product", "policy_year"], Where = ["age=30..45"] },
                source,
                default
            ).Rows;
        }

        var (local, remote) = (RowsOf(_local), RowsOf(_remote));

        Assert.NotEmpty(local);
        Assert.Equal(local.Select(row => row.Labels), remote.Select(row => row.Labels));
        foreach (
            var (expected, actual) in local.Zip(remote, (a, b) =>
                ((RateFigures)a.Figures, (RateFigures)b.Figures)
            )
        )
        {
            Assert.Equal(expected.Lapses, actual.Lapses);
            Near.Relative(expected.Exposure, actual.Exposure, 1 / 365.0);
        }
    }

    // Few entry months, so that many policies share each cell of the query.
    private static string CrowdedBook(Random random)
    {
        var policies = RandomBook.Policies(random, 30_000);
        return RandomBook.Csv(
            policies.Where(policy => policy.Inception.Month is 1 or 2 or 8 or 12)
        );
    }

    private static string StudyOfOneLaw(string durationRule, DateOnly observationStart) =>
        $$"""
            "Input": { "Columns": { "Amount": "amount" } },
            "Study": {
              "DurationRule": "{{durationRule}}",
              "Boundaries": [1, 2, 6, 12, 13, 24, 36, 48],
              "SegmentBy": ["product"],
              "Distributions": ["weibull"],
              "ObservationStart": "{{observationStart.Iso()}}"
            }
            """;

    private void RunBoth(string source, string study, string cutOff)
    {
        _local.Configure($"{{ {study} }}");
        _remote.Configure($"{{ {source}, {study} }}");
        _local.Run(cutOff);
        _remote.Run(cutOff);
    }

    private void AssertSameResults()
    {
        AssertSameRows<GroupedCountRow>();
        AssertSameRows<MonthlyCountRow>();
        AssertSameRows<PolicyCountRow>();
        AssertSameRows<ObservedLifetimeRow>();
        AssertSameRows<ModelRow>();
        AssertSameRows<CoefficientRow>();
        AssertSameRows<CalendarEffectRow>();
        AssertSameRows<TrackRecordRow>();

        // Amounts are whole numbers, so their sums do not depend on the order of adding.
        AssertSameRows<ForecastRow>();
        AssertSameRows<ForecastTotalRow>();
        Assert.Equal(_local.Rows<DriftRow>(), _remote.Rows<DriftRow>());

        // Exposure uses each cell's mean day, so it is only close.
        var experience = _local.Rows<ExperienceRow>().Zip(_remote.Rows<ExperienceRow>());
        foreach (var (expected, actual) in experience)
        {
            Assert.Equal(expected.Lapses, actual.Lapses);
            Near.Relative(expected.Exposure, actual.Exposure, 1 / 365.0);
        }
    }

    private void AssertSameRows<T>()
        where T : IResultRow
    {
        var expected = _local.Rows<T>();
        Assert.NotEmpty(expected);
        Assert.Equal(expected, _remote.Rows<T>());
    }
}
