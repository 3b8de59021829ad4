using System.Text;
using LapsePipeline.Deriving;
using LapsePipeline.Deriving.Rows;
using LapsePipeline.Operations;
using LapsePipeline.Results;
using LapsePipeline.Tests.Outputs;

namespace LapsePipeline.Tests.People;

public class SmallestGroupTests
{
    private const string Groups = "SELECT DISTINCT segment || ': ' || risk_group FROM ";
    private const string AtLeastFive = """ "SmallestGroup": 5 """;
    private const string SegmentedByPlan = """ "Factors": [], "SegmentBy": ["plan"] """;
    private const string ByPlan = """
        "Factors": [{ "Name": "plan" }], "Forecast": { "Model": "plan" }
        """;

    [Fact]
    [Trait("Category", "Slow")]
    public void A_group_of_one_is_withheld_with_its_smallest_neighbour_and_the_rest_stand()
    {
        using var open = Studied(ByPlan);
        using var guarded = Studied($"{ByPlan}, {AtLeastFive}");

        string[] published = ["all: baseline", "all: plan=big"];
        Assert.Equal(4, open.Query<string>(Groups + "experience").Count);
        Assert.Equal(published, guarded.Query<string>(Groups + "experience ORDER BY 1"));
        Assert.Equal(
            published,
            guarded.Query<string>(Groups + "forecast_totals WHERE expected_amount > 0 ORDER BY 1")
        );
        Assert.Equal(
            ["all: plan=big"],
            guarded.Query<string>(Groups + "forecasts WHERE expected_amount IS NOT NULL")
        );
        Assert.Equal(
            open.Rows<ExperienceRow>().Where(row => row.RiskGroup is "baseline" or "plan=big"),
            guarded.Rows<ExperienceRow>()
        );
        Assert.Contains("withheld for 2 group(s)", guarded.WriteReport());

        using var results = ResultStore.Require(guarded.Pipeline.Data);
        var data = guarded.Pipeline.Data;
        Assert.True(Reproduction.Check(data, results, results.Latest(), default).Agrees);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_segment_of_one_is_not_the_whole_book_less_the_other_segments()
    {
        using var workspace = Studied($"{SegmentedByPlan}, {AtLeastFive}");

        var segments = "SELECT DISTINCT segment FROM experience ORDER BY 1";
        Assert.Equal(["all", "plan=big"], workspace.Query<string>(segments));
    }

    [Fact]
    public void A_cell_of_a_two_way_table_is_covered_along_its_row_and_its_column()
    {
        long[][] table =
        [
            [1, 20, 90],
            [30, 40, 90],
            [90, 90, 90],
        ];
        int[] lines = [0, 1, 2];
        static SegmentGroup Cell(int row, int column) => new($"{row}", $"{column}");
        var policies = lines
            .SelectMany(_ => lines, (row, column) => (row, column))
            .ToDictionary(at => Cell(at.row, at.column), at => table[at.row][at.column]);
        List<GroupSum> sums =
        [
            .. lines.Select(row => new GroupSum(
                Cell(row, -1),
                [.. lines.Select(c => Cell(row, c))]
            )),
            .. lines.Select(column => new GroupSum(
                Cell(-1, column),
                [.. lines.Select(r => Cell(r, column))]
            )),
        ];

        var withheld = new SmallGroupSuppression(policies, smallest: 5).Choose(sums);

        Assert.Equal([Cell(0, 0), Cell(0, 1), Cell(1, 0), Cell(1, 1)], withheld);
    }

    [Fact]
    public void The_smallest_group_must_be_a_number_of_policies()
    {
        using var workspace = new Workspace("""{ "Study": { "SmallestGroup": 0 } }""");

        Refusal.Of(() => workspace.Settings(), ExitCode.Usage, "Study.SmallestGroup");
    }

    /// <summary>A run on plans of 600, 200 and 1 policies.</summary>
    private static Workspace Studied(string study)
    {
        var workspace = new Workspace(
            $$"""
            {
              "Input": { "Columns": { "Amount": "amount" } },
              "Study": {
                {{study}},
                "Distributions": ["weibull"]
              }
            }
            """
        );
        var random = new Random(3);
        var book = new StringBuilder("policy_id,inception_date,lapse_date,plan,amount\n");
        for (var i = 0; i < 800; i++)
        {
            var inception = new DateOnly(2020, 1, 1).AddDays(random.Next(365));
            var lapse = i % 2 == 0 ? inception.AddDays(30 + random.Next(1400)).Iso() : "";
            var plan = i < 600 ? "big" : "middle";
            book.Append($"P{i},{inception.Iso()},{lapse},{plan},{100 + i}\n");
        }

        workspace.LoadText(book + "P800,2020-06-01,,alone,987654\n");
        workspace.Run("2024-12-31");
        return workspace;
    }
}
