using LapsePipeline.Intake.Dates;

namespace LapsePipeline.Intake.Formats;

/// <summary>A row that may be the header, when the file is read in one particular way.</summary>
/// <param name="OpenTable">Opens the file in that way again, before its first row.</param>
/// <param name="Score">How many of the wanted columns it names.</param>
internal sealed record HeaderRow(Func<TableReader> OpenTable, string[] Names, long Line, int Score)
{
    /// <summary>How many of the rows read below it have figures or dates, as policies do.</summary>
    public int DataRows { get; init; }

    private int NamedColumns => Names.Count(name => name.Length > 0);

    public static bool IsData(string[] cells) =>
        cells.Count(cell => cell.Length > 0 && char.IsAsciiDigit(cell[0])) >= 2
        || cells.Any(cell =>
            DateText.Split(cell).Shape is DateShape.Settled or DateShape.Unordered
        );

    /// <summary>
    /// Where no row scores, the first of the widest wins, so that an error can list what was found.
    /// </summary>
    public bool Beats(HeaderRow earlier)
    {
        if (Score > earlier.Score)
            return true;

        // A header may leave a column unnamed, as R and pandas do their row numbers.
        var isMuchWider = NamedColumns > 2 * earlier.NamedColumns;
        return earlier.Score == 0
            && NamedColumns > earlier.NamedColumns
            && (isMuchWider || !IsData(Names));
    }
}

/// <summary>Finds the header among a table's first rows. It is null if all are blank.</summary>
/// <param name="score">How many of the wanted columns a row names.</param>
internal sealed class HeaderSearch(Func<string[], int> score)
{
    /// <param name="skip">How many of those rows are known not to be the header.</param>
    public HeaderRow? InFile(
        Func<TableReader> open,
        int rows = Limits.RowsAboveHeader,
        int skip = 0
    )
    {
        using var reader = open();
        return InReader(reader, open, rows, skip);
    }

    /// <param name="reopen">Gives another reader of the same table.</param>
    public HeaderRow? InReader(
        TableReader reader,
        Func<TableReader> reopen,
        int rows = Limits.RowsAboveHeader,
        int skip = 0
    )
    {
        HeaderRow? best = null;
        for (var row = 0; row < rows; row++)
        {
            if (!ReadOn(reader, isHeaderFound: best is { Score: > 0 }))
                break;
            if (row < skip || reader.IsBlank())
                continue;

            var names = reader.Fields();
            var candidate = new HeaderRow(reopen, names, reader.Line, score(names));
            if (best is null || candidate.Beats(best))
                best = candidate;
            else if (HeaderRow.IsData(names))
                best = best with { DataRows = best.DataRows + 1 };
        }

        return best;
    }

    // A fault below the header is reported when the rows are read.
    private static bool ReadOn(TableReader reader, bool isHeaderFound)
    {
        try
        {
            return reader.Read();
        }
        catch (LapseException) when (isHeaderFound)
        {
            return false;
        }
    }
}
