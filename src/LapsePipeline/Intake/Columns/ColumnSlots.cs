using LapsePipeline.Store;

namespace LapsePipeline.Intake.Columns;

/// <summary>
/// Where each of a file's kept columns goes in a stored record. A column that the store knows keeps
/// its slot, and a new one takes the next.
/// </summary>
internal sealed class ColumnSlots
{
    private readonly List<StoredColumn> _columns = [];
    private readonly Dictionary<long, int> _fieldBySlot = [];

    private ColumnSlots() { }

    public IReadOnlyList<StoredColumn> Columns => _columns;

    /// <summary>A bit for each slot that the file fills, as in the book's own Slots.</summary>
    public long Mask { get; private set; }

    public static ColumnSlots Assign(
        IReadOnlyList<KeptColumn> kept,
        IReadOnlyList<StoredColumn> known
    )
    {
        var slots = new ColumnSlots();
        var inStore = known.Count;
        foreach (var column in kept)
        {
            var stored = known.FirstOrDefault(candidate => candidate.Name == column.Name);
            slots.Add(column, stored?.Slot ?? inStore);
            if (stored is null)
                inStore++;
        }

        if (inStore > Limits.StoredColumns)
        {
            throw LapseException.Usage(
                $"The store would have {inStore} columns and the limit is {Limits.StoredColumns}. "
                    + "Shorten Input.Keep."
            );
        }

        return slots;
    }

    /// <summary>The file's field for each slot up to its last; null for a slot it lacks.</summary>
    public int?[] Fields()
    {
        var lastSlot = _fieldBySlot.Keys.DefaultIfEmpty(-1).Max();
        var fields = new int?[lastSlot + 1];
        foreach (var (slot, field) in _fieldBySlot)
            fields[slot] = field;

        return fields;
    }

    private void Add(KeptColumn column, long slot)
    {
        _columns.Add(new StoredColumn(slot, column.Name, column.Header));
        _fieldBySlot[slot] = column.Field;
        Mask |= 1L << (int)slot;
    }
}
