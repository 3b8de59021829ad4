using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace LapsePipeline.Intake.Formats;

/// <summary>A buffer of delimited text, and where the fields of its whole lines start.</summary>
/// <param name="capacity">In characters.</param>
internal sealed class LineBatch(char delimiter, int capacity)
{
    /// <summary>A line that starts with this is not text.</summary>
    public const char ControlMark = '\u0001';

    // The characters that are looked at together. The last look may reach past the text.
    private const int Stride = 16;

    private int _filled;

    public char[] Characters { get; } = new char[capacity + Stride];

    /// <summary>
    /// Each field ends one character before the next starts. Meaningful if <see cref="IsPlain"/>.
    /// </summary>
    public int[] FieldStarts { get; } = new int[capacity + Stride + 1];

    /// <summary>Just after the last line feed.</summary>
    public int EndOfLines { get; private set; }

    /// <summary>Whether it has whole lines, and splitting is all that they need.</summary>
    public bool IsPlain { get; private set; }

    public bool IsFull => _filled == capacity;

    public ReadOnlyMemory<char> Text => Characters.AsMemory(0, _filled);

    /// <summary>Takes the line that the previous batch left unfinished, and reads on.</summary>
    public void Fill(LineBatch? previous, TextReader source)
    {
        var unfinished = previous is null ? [] : previous.Text.Span[previous.EndOfLines..];
        unfinished.CopyTo(Characters);
        var room = capacity - unfinished.Length;
        _filled = unfinished.Length + source.ReadBlock(Characters, unfinished.Length, room);

        EndOfLines = Text.Span.LastIndexOf('\n') + 1;
        IsPlain = EndOfLines > 0 && !NeedsParser(Text.Span[..EndOfLines]);
        if (IsPlain)
            FindFields();
    }

    private static bool NeedsParser(ReadOnlySpan<char> lines)
    {
        var carriageReturns = lines.Count('\r');
        var hasLoneCarriageReturn = carriageReturns > 0 && carriageReturns > lines.Count("\r\n");
        return hasLoneCarriageReturn || lines.ContainsAny('"', ControlMark);
    }

    private void FindFields()
    {
        var characters = MemoryMarshal.Cast<char, ushort>(Characters.AsSpan());
        var starts = FieldStarts;
        var fields = 0;
        for (var offset = 0; offset < EndOfLines; offset += Stride)
        {
            // Each round takes the lowest bit, and clears it.
            for (var ends = FieldEnds(characters[offset..]); ends != 0; ends &= ends - 1)
            {
                fields++;
                starts[fields] = offset + BitOperations.TrailingZeroCount(ends) + 1;
            }
        }
    }

    /// <summary>
    /// A bit for each of the first sixteen characters, set where it ends a field.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint FieldEnds(ReadOnlySpan<ushort> characters)
    {
        var stride = Vector256.Create(characters);
        var delimiters = Vector256.Equals(stride, Vector256.Create((ushort)delimiter));
        var lineFeeds = Vector256.Equals(stride, Vector256.Create((ushort)'\n'));
        return (delimiters | lineFeeds).ExtractMostSignificantBits();
    }
}
