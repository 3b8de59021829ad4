using System.Globalization;

namespace LapsePipeline.Intake.Formats;

/// <summary>What the cells of an .xlsx workbook mean (ECMA-376 part 1, 18.18.11).</summary>
/// <param name="formats">One for each of the workbook's styles.</param>
/// <param name="serialShift">See <see cref="TableReader.SerialShift"/>.</param>
/// <param name="isLeftToCalculate">
/// Whether the workbook asks to be calculated when it is opened.
/// </param>
internal sealed class XlsxValues(
    List<string> sharedText,
    NumberFormat[] formats,
    int serialShift,
    bool isLeftToCalculate
)
{
    private const int IsoDateLength = 10;
    private const double MillisecondsInDay = 86_400_000;

    private const int SerialOfEpoch = 25_569;
    private const int LastSerial = 2_958_465;

    // Excel has a 29 February 1900, so its earlier serials are a day behind.
    private const int SerialOfFalseLeapDay = 60;

    private const string ZeroDate = "1899-12-31";
    private const string FirstDate = "1900-01-01";

    /// <summary>In any of the ways that the standard, or a program, spells it.</summary>
    public static bool IsTrue(string? flag) =>
        flag?.Trim().ToUpperInvariant() is "1" or "TRUE" or "ON";

    public SheetCell Read(XlsxCell cell, DayZone zone)
    {
        if (cell.Type == "e")
            return cell.Value == "#N/A" ? SheetCell.Empty : SheetCell.Error;
        if (WasNeverCalculated(cell))
            return SheetCell.Uncalculated;

        if (string.IsNullOrEmpty(cell.Value))
            return SheetCell.Empty;

        return cell.Type switch
        {
            "s" => OfSharedText(cell.Value),
            "str" or "inlineStr" => OfText(cell.Value),
            "b" => SheetCell.Typed(CellText.Of(IsTrue(cell.Value))),
            "d" => OfIsoDate(cell.Value.Trim(), zone),
            _ => OfNumber(cell.Value, formats.ElementAtOrDefault(cell.Style)),
        };
    }

    // A formula that gives text may rightly give none. XlsxWriter stores 0 for what it leaves to
    // Excel.
    private bool WasNeverCalculated(XlsxCell cell) =>
        cell.HasFormula
        && cell.Type != "str"
        && (string.IsNullOrEmpty(cell.Value) || (isLeftToCalculate && cell.Value == "0"));

    private static SheetCell OfText(string text) => SheetCell.OfText(XlsxText.Unescaped(text));

    // Such as 2020-01-31, 2020-01-31T00:00:00 or 2020-01-30T22:00:00.000Z.
    private static SheetCell OfIsoDate(string text, DayZone zone)
    {
        var written = text.AsSpan(0, Math.Min(text.Length, IsoDateLength));
        if (!DateOnly.TryParseExact(written, "O", out var date))
            return SheetCell.OfText(text);

        var day = UnixTime.DayOf(date);
        var seconds = ZonedTime.SecondsIntoUtcDay(text.AsSpan(IsoDateLength));
        if (seconds is not null && !UnixTime.IsPlaceholder(day))
            day = zone.DayOf(day * UnixTime.SecondsInDay + seconds.Value);

        return SheetCell.Typed(UnixTime.Iso(day));
    }

    private SheetCell OfSharedText(string place)
    {
        var isKnown = uint.TryParse(place, out var index) && index < sharedText.Count;
        return isKnown ? OfText(sharedText[(int)index]) : SheetCell.Error;
    }

    private SheetCell OfNumber(string text, NumberFormat format)
    {
        if (!double.TryParse(text, NumberStyles.Float, provider: null, out var number))
            return OfText(text);

        // 20200131 stays a number, whatever its format.
        var isDate = format.IsDate && Math.Abs(number + serialShift) < LastSerial + 1;
        return SheetCell.Typed(isDate ? DateOf(number) : format.Digits(number));
    }

    private string DateOf(double serial)
    {
        // To the millisecond first, since a sum can leave midnight as 43830.999999999993.
        var milliseconds = Math.Round(serial * MillisecondsInDay);
        var day = (long)Math.Floor(milliseconds / MillisecondsInDay);
        if (day == 0)
            return ZeroDate;

        return (day + serialShift) switch
        {
            // The placeholder is 1 in Excel, and 2 in programs without the false leap day.
            1 or 2 => FirstDate,
            > 0 and < SerialOfFalseLeapDay and var early => UnixTime.Iso(early + 1 - SerialOfEpoch),
            var usual => UnixTime.Iso(usual - SerialOfEpoch),
        };
    }
}
