namespace LapsePipeline.Results.Packed;

/// <summary>A row of the table parts, apart from its run and its position.</summary>
/// <param name="Keys">Its values of <see cref="PackedLayout.PartColumns"/>.</param>
/// <param name="Digest">Of its rows, as they are stored.</param>
internal sealed record Part(
    ResultTable Table,
    SqlValue[] Keys,
    long FirstRow,
    int Rows,
    UInt128 Digest
)
{
    public const int Columns = 10;

    public SqlValue[] Values(long runId, long position) =>
        [
            SqlValue.Of(Table.Name),
            SqlValue.Of(runId),
            Keys[0],
            SqlValue.Of(position),
            .. Keys[1..],
            SqlValue.Of(FirstRow),
            SqlValue.Of(FirstRow + Rows - 1),
            SqlValue.Of(BitConverter.GetBytes(Digest)),
        ];
}
