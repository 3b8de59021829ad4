namespace LapsePipeline.Intake.Rates;

/// <summary>The usual names of the columns in a table of rates. Earlier ranks win.</summary>
internal static class RateColumns
{
    public static readonly string[][] Start = ColumnNames.Ranks(
        "frommonth from fromage agefrom start",
        "age x attainedage duration t month time year policyyear polyr"
    );

    public static readonly string[][] Duration = ColumnNames.Ranks(
        "frommonth",
        "policyyear polyr",
        "month year"
    );

    public static readonly string[][] End = ColumnNames.Ranks("tomonth to toage ageto toyear end");

    public static readonly string[][] Exposure = ColumnNames.Ranks(
        "exposure exposed exposures exposedtorisk",
        "atrisk lx survivors lives policies n"
    );

    public static readonly string[][] Events = ColumnNames.Ranks(
        "events deaths lapses dx claims surrenders exits d"
    );

    public static readonly string[][] OtherExits = ColumnNames.Ranks("otherexits");

    public static readonly string[][] Rate = ColumnNames.Ranks(
        "lapserate",
        "rate q qx annualrate assumption expected expectedrate"
    );

    public static readonly string[][] Lifetime = ColumnNames.Ranks(
        "lifetime lifetimes",
        "time t duration months"
    );

    /// <summary>How much a row looks like the header of such a table.</summary>
    public static int Score(string[] row)
    {
        string[][][] parts = [Start, End, Exposure, Events, Rate, Lifetime];
        return parts.Count(names => ColumnNames.Matches(row, names).Count > 0);
    }
}
