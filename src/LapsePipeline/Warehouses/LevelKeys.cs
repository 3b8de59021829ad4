using LapsePipeline.Intake.Columns;
using LapsePipeline.Settings;

namespace LapsePipeline.Warehouses;

/// <summary>
/// The keys that group policies by a factor or a segment column. A number in a band comes back as
/// the band's lower edge, and any other value as it is: with bands from 0, 35 and 45, age 41 is 35.
/// </summary>
internal sealed class LevelKeys(Warehouse sql, ExtractLayout layout, ColumnExpressions columns)
{
    private const string Missing = "''";

    public string For(FactorSettings factor)
    {
        var field = layout.FieldOf(factor);
        if (field == ExtractLayout.FromBirthDate)
        {
            var age = AgeAtInception();
            return factor.Bands is null ? age : Banded(age, factor.Bands, otherwise: Missing);
        }

        if (factor.Bands is null)
            return columns.Text(field);

        var mayHoldWords = columns.KindOf(field) == ColumnKind.Text;
        var otherwise = mayHoldWords ? columns.Text(field) : Missing;
        return Banded(columns.NumberOrNull(field), factor.Bands, otherwise);
    }

    /// <summary>The key of each of a policy's periods.</summary>
    public string ForEachPeriod(FactorSettings factor, PeriodRows periods)
    {
        var field = layout.FieldOf(factor);
        if (field == ExtractLayout.FromBirthDate)
            return periods.First(For(factor));

        return factor is { Timing: Timing.Change, Bands: { } edges }
            ? periods.EachChange(columns.NumberOrNull(field), change =>
                Banded(change, edges, otherwise: Missing)
            )
            : periods.Each(For(factor));
    }

    // Completed years, as Days.Age counts them. The calendar's first day is a placeholder.
    private string AgeAtInception()
    {
        var birth = RowValues.Birth;
        var isKnown = $"{birth} > {Days.FirstYear}0101 AND {birth} <= {RowValues.Inception}";
        var years = sql.Divide($"{RowValues.Inception} - {birth}", 10_000);
        return sql.Choose(isKnown, years, "NULL");
    }

    /// <param name="otherwise">The key where the number is null.</param>
    private string Banded(string number, double[] edges, string otherwise)
    {
        List<SqlCase> bands = [];
        foreach (var edge in Enumerable.Reverse(edges))
            bands.Add(new SqlCase($"{number} >= {edge:R}", sql.Literal($"{edge:R}")));

        var belowEveryBand = new SqlCase($"{number} < {edges[0]:R}", Missing);
        return sql.Choose([.. bands, belowEveryBand], otherwise);
    }
}
