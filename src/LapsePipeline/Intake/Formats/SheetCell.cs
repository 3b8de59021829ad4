namespace LapsePipeline.Intake.Formats;

/// <summary>A cell of a workbook or a Parquet file.</summary>
/// <param name="IsTyped">See <see cref="TableReader.IsTyped"/>.</param>
internal readonly record struct SheetCell(string Text, bool IsTyped)
{
    public static SheetCell Empty => new("", IsTyped: false);

    /// <summary>
    /// An error such as #VALUE!. It must not read as empty, since an empty lapse date means in
    /// force. #N/A is not one, since it does mean "no value".
    /// </summary>
    public static SheetCell Error => new("#ERROR", IsTyped: false);

    /// <summary>A formula whose result the program that wrote it did not store.</summary>
    public static SheetCell Uncalculated => new("#UNCALCULATED", IsTyped: false);

    public static SheetCell Typed(string text) => new(text, IsTyped: true);

    public static SheetCell OfText(string text) => new(text.Trim(), IsTyped: false);
}
