using LapsePipeline.Deriving.Rows;
using LapsePipeline.Reporting.Exports;
using LapsePipeline.Results;

namespace LapsePipeline.Tests.Outputs;

public class ExportTests
{
    private const int RiskGroupColumn = 4;
    private const int MedianColumn = 9;

    [Theory]
    [InlineData("Csv", "lifetimes.csv", 36)]
    [InlineData("Parquet", "lifetimes.parquet", 36)]
    [InlineData("Xlsx", "results.xlsx", 1)]
    [Trait("Category", "Slow")]
    public void An_export_holds_the_stored_figures_and_leaves_the_unknown_empty(
        string format,
        string file,
        int files
    )
    {
        using var workspace = Workspace.Demo(""" "Distributions": ["weibull", "cox"], """);
        workspace.Run();
        using var results = ResultStore.Require(workspace.Pipeline.Data);

        var exporter = new Exporter(results, runId: 1, default);
        var written = exporter.Export(
            Exporter.TableNames,
            Enum.Parse<ExportFormat>(format),
            workspace["out"]
        );
        Assert.Equal(files, written.Count);

        var stored = workspace.Rows<LifetimeRow>();
        var exported = workspace.ReadExport($"out/{file}", sheet: "lifetimes");
        Assert.Equal(
            stored.Select(row => row.RiskGroup),
            exported.Select(row => row[RiskGroupColumn])
        );
        foreach (var (lifetime, fields) in stored.Zip(exported))
        {
            if (lifetime.MedianMonths is { } median)
                Near.Relative(median.Value, double.Parse(fields[MedianColumn]), 1e-14);
            else
                Assert.Equal("", fields[MedianColumn]);
        }
    }
}
