namespace LapsePipeline.Results;

internal enum SqlKind
{
    Null,
    Integer,
    Real,
    Text,
    Blob,
}

/// <summary>One cell of a row, without boxing. What is unknown or infinite is null.</summary>
/// <param name="Bits">The integer, or the bits of the real.</param>
/// <param name="Content">The text, or the bytes.</param>
internal readonly record struct SqlValue(SqlKind Kind, long Bits, object? Content)
{
    public double Real => BitConverter.Int64BitsToDouble(Bits);

    public object? Boxed =>
        Kind switch
        {
            SqlKind.Integer => Bits,
            SqlKind.Real => (object)Real,
            _ => Content,
        };

    public static SqlValue Of(double? number) =>
        number is { } known && double.IsFinite(known)
            ? new SqlValue(SqlKind.Real, BitConverter.DoubleToInt64Bits(known), Content: null)
            : default;

    public static SqlValue Of(long? number) =>
        number is { } known ? new SqlValue(SqlKind.Integer, known, Content: null) : default;

    public static SqlValue Of(bool? flag) => flag is { } known ? Of(known ? 1L : 0L) : default;

    public static SqlValue Of(string? text) =>
        text is null ? default : new SqlValue(SqlKind.Text, Bits: 0, text);

    public static SqlValue Of(byte[] bytes) => new(SqlKind.Blob, Bits: 0, bytes);

    /// <summary>Quicker than equality, and may miss equal texts.</summary>
    public bool IsSameAs(in SqlValue other) =>
        Kind == other.Kind && Bits == other.Bits && ReferenceEquals(Content, other.Content);
}
