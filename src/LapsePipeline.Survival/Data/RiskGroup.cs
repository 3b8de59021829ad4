namespace LapsePipeline.Survival;

/// <summary>
/// The data of one combination of levels and values, pooled: every kind of observation reduces to
/// cells and exact lapse times.
/// </summary>
internal sealed class RiskGroup(Profile profile)
{
    // Kept as they were added, since they are the independent samples of the Wald statistic.
    private readonly List<LifeTableRow[]> _tables = [];
    private readonly List<Lifetime> _lifetimes = [];

    public double Policies { get; private set; }

    public void AddLifeTable(double policies, IReadOnlyList<LifeTableRow> rows)
    {
        Policies += policies;

        LifeTableRow[] table = [.. rows];
        if (!Array.TrueForAll(table, HasPolicies))
            table = Array.FindAll(table, HasPolicies);
        if (table.Length > 0)
            _tables.Add(table);
    }

    public void Add(Lifetime lifetime)
    {
        Policies += lifetime.Count;
        _lifetimes.Add(lifetime);
    }

    /// <summary>Sorted, so that a fit does not depend on the order in which data arrived.</summary>
    public PooledGroup Pool()
    {
        var cells = new CellPool();
        foreach (var table in _tables)
        {
            foreach (var row in table)
                cells.Add(
                    new IntervalCounts(row.From, row.To, row.Lapses, Math.Max(0, row.Survivors))
                );
        }

        // A lifetime is a stretch survived, and then perhaps a lapse.
        var exact = new SortedDictionary<double, double>();
        foreach (var lifetime in _lifetimes)
        {
            var (lower, upper, count) = (lifetime.Lower, lifetime.Upper, lifetime.Count);
            if (lower > lifetime.Entry)
                cells.Add(new IntervalCounts(lifetime.Entry, lower, Lapses: 0, Survivors: count));

            if (upper == lower)
                exact[lower] = exact.GetValueOrDefault(lower) + count;
            else if (double.IsFinite(upper))
                cells.Add(new IntervalCounts(lower, upper, Lapses: count, Survivors: 0));
        }

        return new PooledGroup(
            profile,
            Policies,
            cells.InOrder(),
            [.. exact.Keys],
            [.. exact.Values],
            [.. _tables]
        );
    }

    private static bool HasPolicies(LifeTableRow row) => row.AtRisk > 0;

    private sealed class CellPool
    {
        private readonly Dictionary<(double From, double To), int> _places = [];
        private readonly List<IntervalCounts> _cells = [];
        private int _next;

        public void Add(IntervalCounts cell)
        {
            if (cell.Exposed == 0)
                return;

            var place = PlaceOf(cell);
            var known = _cells[place];
            _cells[place] = known with
            {
                Lapses = known.Lapses + cell.Lapses,
                Survivors = known.Survivors + cell.Survivors,
            };
            _next = place + 1;
        }

        public IntervalCounts[] InOrder()
        {
            IntervalCounts[] cells = [.. _cells];
            Array.Sort(cells, ByStartThenEnd);
            return cells;
        }

        private static int ByStartThenEnd(IntervalCounts left, IntervalCounts right) =>
            left.From != right.From ? left.From.CompareTo(right.From) : left.To.CompareTo(right.To);

        // Tables mostly share their boundaries, so the place after the last one is tried first.
        private int PlaceOf(IntervalCounts cell)
        {
            if (
                _next < _cells.Count
                && _cells[_next].From == cell.From
                && _cells[_next].To == cell.To
            )
                return _next;

            if (_places.TryAdd((cell.From, cell.To), _cells.Count))
                _cells.Add(cell with { Lapses = 0, Survivors = 0 });
            return _places[(cell.From, cell.To)];
        }
    }
}
