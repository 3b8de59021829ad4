using LapsePipeline.Deriving.Rows;
using LapsePipeline.Grouping;
using LapsePipeline.Survival;

namespace LapsePipeline.Results;

/// <summary>A run's life tables, read back as the engine takes them.</summary>
internal sealed class StoredCounts(ResultStore store, long runId)
{
    /// <summary>Each risk group's rows by the study's intervals.</summary>
    /// <param name="riskGroup">Null for all of them.</param>
    public ILookup<string, LifeTableRow> ByInterval(string segment, string? riskGroup = null) =>
        store
            .Rows<LifeRow>(runId, segment, riskGroup: riskGroup)
            .ToLookup(row => row.RiskGroup, row => row.AsLifeTableRow());

    /// <summary>By single months. A run of release 1.0 has none.</summary>
    public ILookup<string, LifeTableRow> ByMonth(string segment, string? riskGroup = null) =>
        store
            .Rows<MonthlyCountRow>(runId, segment, riskGroup: riskGroup)
            .ToLookup(row => row.RiskGroup, row => row.AsLifeTableRow());

    /// <summary>What a distribution is fitted to.</summary>
    public ILookup<string, LifeTableRow> For(
        string distribution,
        string segment,
        string? riskGroup = null
    ) =>
        StudyPlan.IsFlexible(distribution)
            ? ByMonth(segment, riskGroup)
            : ByInterval(segment, riskGroup);

    /// <summary>The finest table that the run has of everyone in a segment.</summary>
    public List<LifeTableRow> Everyone(string segment)
    {
        var monthly = ByMonth(segment, GroupedBook.Baseline);
        var tables = monthly.Count > 0 ? monthly : ByInterval(segment, GroupedBook.Baseline);
        return [.. tables[GroupedBook.Baseline]];
    }

    public long LapsesOf(string segment) => (long)Everyone(segment).Sum(row => row.Lapses);
}
