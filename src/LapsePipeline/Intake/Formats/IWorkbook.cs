namespace LapsePipeline.Intake.Formats;

/// <summary>A workbook in one format. It opens before the first row of its first sheet.</summary>
internal interface IWorkbook : IDisposable
{
    string SheetName { get; }

    bool IsHidden { get; }

    /// <summary>As the spreadsheet numbers it. Rows that hold nothing may be left out.</summary>
    long Row { get; }

    /// <summary>Never less than that of an earlier row of the sheet.</summary>
    int Width { get; }

    /// <summary>From 0 to 1.</summary>
    double Progress { get; }

    /// <inheritdoc cref="TableReader.SerialShift"/>
    int SerialShift { get; }

    /// <summary>Whether the row has a value past the limit of columns.</summary>
    bool IsTooWide { get; }

    /// <summary>
    /// Looks over the whole sheet for what a single row does not show. It costs a pass over the
    /// file.
    /// </summary>
    /// <returns>The cells that are merged down a column.</returns>
    List<MergedRange> Survey();

    bool NextSheet();

    bool NextRow();

    SheetCell CellAt(int column, DayZone zone);
}
