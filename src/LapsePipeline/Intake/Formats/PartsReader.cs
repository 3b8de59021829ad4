namespace LapsePipeline.Intake.Formats;

/// <summary>One part of an extract, and the columns that only its path has.</summary>
internal sealed record Part(TableFile Table, List<(string Name, string Value)> ColumnsInPath)
{
    public string[] Header => [.. ColumnsInPath.Select(column => column.Name), .. Table.Header];
}

/// <summary>
/// Reads <see cref="Parts"/> as one table, with the first one's header on line 1. Its lines are
/// numbered on from part to part.
/// </summary>
internal sealed class PartsReader(IReadOnlyList<Part> parts) : TableReader
{
    private readonly string[] _header = parts[0].Header;
    private readonly List<Warning> _warnings = [];
    private int _current = -1;
    private TableReader? _rows;
    private long _linesBefore;

    // Where the current part has each column of the header.
    private int[] _fields = [];

    public override double Progress =>
        (Math.Max(0, _current) + (_rows?.Progress ?? 0)) / parts.Count;

    public override char? Delimiter => _rows?.Delimiter;

    public override int SerialShift => _rows?.SerialShift ?? 0;

    public override bool MayHaveFormulas => _rows?.MayHaveFormulas == true;

    public override IEnumerable<Warning> Warnings => _warnings.DistinctBy(warning => warning.Code);

    private List<(string Name, string Value)> InPath => parts[_current].ColumnsInPath;

    public override ReadOnlySpan<char> this[int field]
    {
        get
        {
            if (_rows is null)
                return Line == 1 ? _header.ElementAtOrDefault(field) : "";

            var own = FieldInPart(field);
            return own < InPath.Count ? InPath[own].Value : _rows[own - InPath.Count];
        }
    }

    public override bool IsTyped(int field) =>
        _rows is not null
        && FieldInPart(field) - InPath.Count is >= 0 and var own
        && _rows.IsTyped(own);

    public override bool Read()
    {
        if (Line == 0)
        {
            (Line, FieldCount) = (1, _header.Length);
            return true;
        }

        while (_rows is null || !ReadFilledRow(_rows))
        {
            if (!OpenNextPart())
                return false;
        }

        Line = _linesBefore + _rows.Line;
        FieldCount = InPath.Count + _rows.FieldCount;
        return true;
    }

    public override void Dispose() => _rows?.Dispose();

    // The columns of its path would make a blank line look like a policy.
    private static bool ReadFilledRow(TableReader rows)
    {
        while (rows.Read())
        {
            if (!rows.IsBlank())
                return true;
        }

        return false;
    }

    private int FieldInPart(int field) => field < _fields.Length ? _fields[field] : field;

    private bool OpenNextPart()
    {
        _warnings.AddRange(_rows?.Warnings ?? []);
        _rows?.Dispose();
        _rows = null;
        if (_current + 1 == parts.Count)
            return false;

        var part = parts[++_current];
        var isInOrder = part.Header.SequenceEqual(_header);
        _fields = isInOrder
            ? []
            : Array.ConvertAll(_header, name => Array.IndexOf(part.Header, name));
        _rows = part.Table.Open();
        _linesBefore = _current == 0 ? 0 : Line - _rows.Line;
        return true;
    }
}
