using System.Runtime.InteropServices;

namespace LapsePipeline.Grouping.Counting;

/// <summary>The exits of one cohort while they are counted, added up by their kind.</summary>
internal sealed class ExitTotals
{
    // A study of many segments has a million cohorts, with an exit or two each.
    private const int MostWithoutIndex = 8;

    private readonly List<Exits> _exits = new(capacity: 1);
    private Dictionary<int, int>? _placeOfKind;

    public ReadOnlySpan<Exits> All => CollectionsMarshal.AsSpan(_exits);

    public void Add(in Exits exits)
    {
        var place = PlaceOf(exits.Kind);
        if (place < 0)
        {
            AddKind(exits);
            return;
        }

        ref var total = ref CollectionsMarshal.AsSpan(_exits)[place];
        total = new Exits(total.Kind, total.Sums + exits.Sums);
    }

    public void Absorb(ExitTotals other)
    {
        foreach (var exits in other.All)
            Add(exits);
    }

    public Exits[] EarliestFirst()
    {
        var sorted = All.ToArray();
        var fallingOrder = Array.ConvertAll(sorted, exits => -exits.Kind.Order);
        Array.Sort(fallingOrder, sorted);
        return sorted;
    }

    private int PlaceOf(ExitKind kind)
    {
        if (_placeOfKind is not null)
            return _placeOfKind.TryGetValue(kind.Order, out var indexed) ? indexed : -1;

        var known = All;
        var place = known.Length - 1;
        while (place >= 0 && known[place].Kind != kind)
            place--;
        return place;
    }

    private void AddKind(in Exits exits)
    {
        _exits.Add(exits);
        if (_exits.Count <= MostWithoutIndex)
            return;

        _placeOfKind ??= [];
        for (var place = _placeOfKind.Count; place < _exits.Count; place++)
            _placeOfKind.Add(_exits[place].Kind.Order, place);
    }
}
