namespace LapsePipeline.Intake.Formats;

/// <summary>Text that was read ahead and not used, followed by the rest of its reader.</summary>
internal sealed class ResumedText(ReadOnlyMemory<char> readAhead, TextReader rest) : TextReader
{
    private ReadOnlyMemory<char> _readAhead = readAhead;

    public override int Read()
    {
        var one = new char[1];
        return Read(one, 0, 1) == 0 ? -1 : one[0];
    }

    public override int Read(char[] buffer, int index, int count)
    {
        var taken = Math.Min(count, _readAhead.Length);
        _readAhead.Span[..taken].CopyTo(buffer.AsSpan(index));
        _readAhead = _readAhead[taken..];
        return taken + rest.Read(buffer, index + taken, count - taken);
    }
}
