using LapsePipeline.Settings;
using LapsePipeline.Store;

namespace LapsePipeline.Drivers;

/// <summary>One way of reading a stored column, or the amount.</summary>
/// <param name="Timing">Null takes the value as it is stored.</param>
internal sealed record ColumnReading(string Header, int Slot, Timing? Timing = null)
{
    public const int AmountSlot = -1;

    public static ColumnReading Of(StoredColumn column) => new(column.Header, (int)column.Slot);
}
