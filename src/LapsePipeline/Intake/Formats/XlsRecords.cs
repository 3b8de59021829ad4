using System.Buffers.Binary;

namespace LapsePipeline.Intake.Formats;

/// <summary>Both are counted from 0, so B3 is row 2 and column 1.</summary>
internal readonly record struct CellPlace(long Row, int Column);

/// <summary>
/// Finds the cells of an .xls workbook that ExcelDataReader gives as empty although they are not:
/// errors, and formulas that were never calculated. It looks at every byte for their records. The
/// records do not say which sheet they are in, so they count for all.
/// </summary>
internal sealed class XlsRecords
{
    // A cell's record opens with five numbers of two bytes: type, length, row, column and format.
    private const int LengthAt = 2;
    private const int RowAt = 4;
    private const int ColumnAt = 6;
    private const int ValueAt = 10;
    private const int TokenBytesAt = 24;
    private const int BytesLookedAt = 18;

    private const int BooleanOrErrorType = 0x0205;
    private const int BooleanOrErrorLength = 8;
    private const int FormulaType = 0x0006;
    private const int ShortestFormula = 23;
    private const int LastColumn = 255;

    // The records of cells, of a formula's text or shared body, of a row, and of what ends them.
    private static readonly int[] AfterFormula =
    [
        0x0006,
        0x00BD,
        0x00BE,
        0x00D7,
        0x00FD,
        0x0201,
        0x0203,
        0x0205,
        0x0207,
        0x0208,
        0x023E,
        0x027E,
        0x04BC,
    ];

    private readonly Dictionary<CellPlace, SheetCell> _cells = [];

    /// <param name="end">
    /// Past the sheet's last cell. What lies beyond only looks like a formula.
    /// </param>
    public XlsRecords(byte[] bytes, CellPlace end)
    {
        var formulas = new List<(CellPlace Place, bool IsBlank)>();
        var hasBooleansOrErrors = false;
        var isEncrypted = IsEncrypted(bytes);
        for (var start = 0; start + BytesLookedAt <= bytes.Length; start++)
        {
            var record = bytes.AsSpan(start);
            var place = new CellPlace(NumberAt(record, RowAt), NumberAt(record, ColumnAt));
            hasBooleansOrErrors |= IsBooleanOrError(record);
            var isInSheet = place.Row < end.Row && place.Column < end.Column;
            if (IsFormula(record) && (isEncrypted || (isInSheet && HasTokens(record))))
                formulas.Add((place, IsBlankResult(record)));
            if (HoldsError(record) && place.Column <= LastColumn)
                _cells[place] = SheetCell.Error;
        }

        MayHideErrors = isEncrypted && (hasBooleansOrErrors || formulas.Count > 0);

        // A program that cannot calculate gives every formula an empty result.
        if (formulas.TrueForAll(formula => formula.IsBlank))
            formulas.ForEach(formula => _cells[formula.Place] = SheetCell.Uncalculated);
    }

    // #N/A, which is 0x2A, is left out.
    private enum Error : byte
    {
        Null = 0x00,
        DivisionByZero = 0x07,
        Value = 0x0F,
        Reference = 0x17,
        Name = 0x1D,
        Number = 0x24,
    }

    /// <summary>In a protected workbook only the types of records can be seen.</summary>
    public bool MayHideErrors { get; }

    /// <summary>For a cell that seems to be empty.</summary>
    public SheetCell At(CellPlace place) => _cells.GetValueOrDefault(place, SheetCell.Empty);

    // The record of a password follows the workbook's first, or else the one that protects it.
    private static bool IsEncrypted(ReadOnlySpan<byte> bytes)
    {
        const int FirstRecordBytes = 20;
        var start = bytes.IndexOf<byte>([0x09, 0x08, 0x10, 0x00, 0x00, 0x06, 0x05, 0x00]);
        return start >= 0
            && bytes[Math.Min(bytes.Length, start + FirstRecordBytes)..]
                is [0x2F, 0x00, ..]
                    or [0x86, 0x00, 0x00, 0x00, 0x2F, 0x00, ..];
    }

    private static bool IsBooleanOrError(ReadOnlySpan<byte> record) =>
        NumberAt(record, 0) == BooleanOrErrorType
        && NumberAt(record, LengthAt) == BooleanOrErrorLength;

    // Its type is a common pair of bytes, so another record must lie where it ends.
    private static bool IsFormula(ReadOnlySpan<byte> record)
    {
        var next = RowAt + NumberAt(record, LengthAt);
        return NumberAt(record, 0) == FormulaType
            && next - RowAt is >= ShortestFormula and <= byte.MaxValue
            && next + RowAt <= record.Length
            && AfterFormula.Contains(NumberAt(record, next))
            && NumberAt(record, next + LengthAt) is > 0 and <= 2 * byte.MaxValue;
    }

    private static bool HasTokens(ReadOnlySpan<byte> formula) =>
        NumberAt(formula, TokenBytesAt) is > 0 and var tokens
        && ShortestFormula - 1 + tokens <= NumberAt(formula, LengthAt);

    private static bool HoldsError(ReadOnlySpan<byte> record) =>
        NumberAt(record, 0) switch
        {
            BooleanOrErrorType => IsBooleanOrError(record) && IsErrorValue(record),
            FormulaType => IsErrorResult(record),
            _ => false,
        };

    // The value is a code, then 1 for an error or 0 for a boolean.
    private static bool IsErrorValue(ReadOnlySpan<byte> record) =>
        record[ValueAt..] is [var code, 0x01, ..] && Enum.IsDefined((Error)code);

    // A result that is not a number ends in FF FF. It starts with 2 for an error, and 3 for none.
    private static bool IsErrorResult(ReadOnlySpan<byte> record) =>
        record[ValueAt..] is [0x02, 0x00, var code, _, _, _, 0xFF, 0xFF, ..]
        && Enum.IsDefined((Error)code);

    private static bool IsBlankResult(ReadOnlySpan<byte> record) =>
        record[ValueAt..] is [0x03, 0x00, _, _, _, _, 0xFF, 0xFF, ..];

    private static int NumberAt(ReadOnlySpan<byte> record, int offset) =>
        BinaryPrimitives.ReadUInt16LittleEndian(record[offset..]);
}
