using LapsePipeline.Intake;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Settings;

namespace LapsePipeline.Warehouses;

/// <summary>
/// SQL that reads a column as a date, a number or text, whatever type the table gives it. A field
/// is a column's position, as in <see cref="ExtractLayout"/>.
/// </summary>
internal sealed class ColumnExpressions(
    Warehouse sql,
    IReadOnlyList<WarehouseColumn> columns,
    InputSettings input,
    ZonedDates zoned
)
{
    public const string NoDate = "0";
    public const string UnreadableDate = "1";

    // No count or amount may be negative, so this is rejected with those that are.
    private const string UnreadableNumber = "-1";

    private const string DatePattern = "^([0-9]{4}-[0-9]{2}-[0-9]{2}([ T].*)?|[0-9]{8})$";
    private const string NumberPattern =
        "^[-+]?([0-9]{1,30}([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]{1,2})?$";

    private readonly string[] _missingWords = MissingWords(input);

    public ColumnKind KindOf(int field) => columns[field].Kind;

    /// <summary>Empty if null.</summary>
    public string Text(int field) => sql.Text(columns[field]);

    /// <summary>
    /// The number yyyymmdd, or <see cref="NoDate"/>. Text that is neither ISO nor eight digits
    /// gives <see cref="UnreadableDate"/>.
    /// </summary>
    public string Date(int field)
    {
        if (KindOf(field) == ColumnKind.Date)
            return zoned.Digits(columns[field]);

        var text = Trimmed(field);
        var digits = sql.ParseInteger($"substring({sql.WithoutHyphens(text)}, 1, 8)");
        var readable = new SqlCase(sql.Matches(text, DatePattern), digits);
        var missing = new SqlCase($"{IsMissing(text)} OR {text} = '0'", NoDate);
        return sql.Choose([readable, missing], UnreadableDate);
    }

    /// <summary>A number that must be there: negative if it is missing or no number.</summary>
    public string RequiredNumber(int field) =>
        columns[field].IsNumber
            ? $"coalesce({sql.Real(columns[field])}, {UnreadableNumber})"
            : NumberFromText(field, ifMissing: UnreadableNumber);

    /// <summary>Null if it is missing, and negative if it is no number.</summary>
    public string OptionalNumber(int field) =>
        columns[field].IsNumber
            ? sql.Real(columns[field])
            : NumberFromText(field, ifMissing: "NULL");

    /// <summary>For a column that may hold words too: null for anything but a number.</summary>
    public string NumberOrNull(int field) =>
        columns[field].IsNumber
            ? sql.Real(columns[field])
            : sql.Choose([ReadableNumber(field)], "NULL");

    /// <summary>What tells one id from another: as in a file, not the spaces around it.</summary>
    public string Id(int field) =>
        columns[field].IsNumber ? sql.Identifier(columns[field].Name) : Trimmed(field);

    /// <summary>1 if the value is null, empty or all spaces, and otherwise 0.</summary>
    public string IsBlank(int field)
    {
        var isBlank =
            KindOf(field) == ColumnKind.Text
                ? sql.IsAllSpaces(Text(field))
                : $"{sql.Identifier(columns[field].Name)} IS NULL";

        return sql.Choose(isBlank, "1", "0");
    }

    private string NumberFromText(int field, string ifMissing)
    {
        var missing = new SqlCase(IsMissing(Trimmed(field)), ifMissing);
        return sql.Choose([ReadableNumber(field), missing], UnreadableNumber);
    }

    private SqlCase ReadableNumber(int field)
    {
        var text = Trimmed(field);
        return new SqlCase(sql.Matches(text, NumberPattern), sql.ParseNumber(text));
    }

    private string Trimmed(int field) => sql.Trim(Text(field));

    private string IsMissing(string text) =>
        $"lower({text}) IN ({string.Join(", ", _missingWords.Select(sql.Literal))})";

    private static string[] MissingWords(InputSettings input)
    {
        var missing = new MissingValues(input.MissingValues);
        string[] words = ["", .. missing.Words, .. MissingValues.NoneWords];
        return Array.ConvertAll(words, word => word.ToLowerInvariant());
    }
}
