using System.Buffers;
using System.Text.Unicode;

namespace LapsePipeline.Intake.Staging;

/// <summary>
/// Ids and values are mostly a few ASCII characters, which are copied sooner than an encoder
/// starts.
/// </summary>
internal static class ShortText
{
    /// <summary>False if it does not fit. As much as does is written all the same.</summary>
    public static bool TryWriteUtf8(ReadOnlySpan<char> text, Span<byte> room, out int length)
    {
        length = text.Length;
        return TryCopyAscii(text, room)
            || Utf8.FromUtf16(text, room, out _, out length) == OperationStatus.Done;
    }

    private static bool TryCopyAscii(ReadOnlySpan<char> text, Span<byte> room)
    {
        if (text.Length > room.Length)
            return false;

        for (var i = 0; i < text.Length; i++)
        {
            if (!char.IsAscii(text[i]))
                return false;

            room[i] = (byte)text[i];
        }

        return true;
    }
}
