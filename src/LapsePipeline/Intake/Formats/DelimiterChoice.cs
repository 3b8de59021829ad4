namespace LapsePipeline.Intake.Formats;

/// <summary>Chooses the delimiter of a text file: the one that gives the best header.</summary>
internal sealed class DelimiterChoice(SourceFile source, string? encoding, HeaderSearch search)
{
    // No export has this, so a whole line is read as one field.
    private const char NoDelimiter = '\u001F';

    /// <summary>Null if the file is empty.</summary>
    public HeaderRow? Choose()
    {
        if (StatedDelimiter() is { } stated)
            return search.InFile(() => Open(stated), skip: 1);
        return BestOfUsualDelimiters();
    }

    // Excel's own hint is a first line such as sep=;
    private char? StatedDelimiter()
    {
        using var lines = Open(NoDelimiter);
        if (!lines.Read())
            return null;
        if (lines[0] is not ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var stated])
            return null;

        var canDelimit = stated is <= '~' and not '"';
        return canDelimit ? stated : null;
    }

    private HeaderRow? BestOfUsualDelimiters()
    {
        var headers = new List<HeaderRow?>();
        LapseException? firstRefusal = null;
        foreach (var delimiter in DelimitedReader.Delimiters)
        {
            try
            {
                headers.Add(search.InFile(() => Open(delimiter)));
            }
            catch (LapseException refusal)
            {
                firstRefusal ??= refusal;
            }
        }

        // A wrong delimiter can make a sound file look broken, so a refusal counts only where no
        // other delimiter finds a header.
        var best = headers.MaxBy(header => (header?.Score, header?.Names.Length));
        if (best is not { Score: > 0 } && firstRefusal is not null)
            throw firstRefusal;
        return best;
    }

    private DelimitedReader Open(char delimiter) =>
        source.OpenReader(file => new DelimitedReader(file, source.Name, delimiter, encoding));
}
