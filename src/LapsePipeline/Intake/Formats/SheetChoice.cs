namespace LapsePipeline.Intake.Formats;

/// <summary>Chooses the sheet of a workbook: the one named, or that with the best header.</summary>
internal sealed class SheetChoice(SourceFile source, bool isZipped, HeaderSearch search)
{
    /// <summary>Null if the sheet is empty.</summary>
    /// <param name="wanted">Input.Sheet.</param>
    public HeaderRow? Choose(string? wanted)
    {
        var sheets = SearchEverySheet();
        var chosen = wanted is null ? Best(sheets) : Named(wanted, sheets);
        return chosen.Header;
    }

    private List<Sheet> SearchEverySheet()
    {
        var sheets = new List<Sheet>();
        using var workbook = Open(sheetIndex: 0);
        do
        {
            var index = sheets.Count;
            var name = workbook.SheetName;
            var isHidden = workbook.IsHidden;
            var header = search.InReader(workbook, reopen: () => Open(index));
            sheets.Add(new Sheet(name, isHidden, header));
        } while (workbook.NextSheet());

        return sheets;
    }

    private Sheet Named(string wanted, List<Sheet> sheets)
    {
        foreach (var sheet in sheets)
        {
            if (wanted.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase))
                return sheet;
        }

        throw LapseException.Refused(
            $"{source.Name} has no sheet '{wanted}'. Its sheets are {Listed(sheets, ", ")}. "
                + "Correct Input.Sheet."
        );
    }

    // A sheet of notes may name the columns too, but has no policies below. Between equal scores, a
    // visible sheet wins.
    private Sheet Best(List<Sheet> sheets)
    {
        var best = sheets.MaxBy(sheet =>
            (sheet.HasData, sheet.Score, !sheet.IsHidden, sheet.Header?.DataRows)
        );
        var contenders = sheets.FindAll(sheet => sheet.Rivals(best));
        if (contenders.Count > 1)
        {
            throw LapseException.Refused(
                $"{source.Name}: the sheets {Listed(contenders, " and ")} "
                    + "could each hold the data. "
                    + "Choose one with Input.Sheet, or put them together on one."
            );
        }

        return best;
    }

    private WorkbookReader Open(int sheetIndex)
    {
        var reader = source.OpenReader(file => new WorkbookReader(file, source.Name, isZipped));
        for (var skipped = 0; skipped < sheetIndex; skipped++)
            reader.NextSheet();
        return reader;
    }

    private static string Listed(List<Sheet> sheets, string separator) =>
        string.Join(separator, sheets.Select(sheet => $"'{sheet.Name}'"));

    private readonly record struct Sheet(string Name, bool IsHidden, HeaderRow? Header)
    {
        /// <summary>Null for an empty sheet, which ranks below any other.</summary>
        public int? Score => Header?.Score;

        public bool HasData => Header?.DataRows > 0;

        /// <summary>
        /// Half the best score is enough: a sheet of policies in force has no lapse date, and to
        /// pass it over would leave only the lapses.
        /// </summary>
        public bool Rivals(Sheet best)
        {
            if (IsHidden != best.IsHidden || (best.HasData && !HasData))
                return false;
            if (best.Score > 0)
                return 2 * Score >= best.Score;

            // With no usual names to go by, half of the same names will do.
            var shared = Header?.Names.Intersect(best.Header?.Names ?? []).Count();
            return HasData && 2 * shared >= best.Header?.Names.Length;
        }
    }
}
