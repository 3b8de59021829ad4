using System.Collections.Concurrent;
using System.Data.Common;
using System.Runtime.CompilerServices;

namespace LapsePipeline.Results;

/// <summary>
/// Turns a row record into column values and back. Each property that can be set is a column, or
/// three, in the order declared. Values are null, long, double, string or bytes.
/// </summary>
internal sealed class RowMap
{
    private static readonly ConcurrentDictionary<Type, RowMap> Maps = new();

    private readonly Type _type;
    private readonly RowMember[] _members;
    private readonly (string Column, Func<object, double> Get)[] _requiredNumbers;

    private RowMap(Type type)
    {
        var properties = type.GetProperties()
            .Where(property => property.CanWrite)
            .OrderBy(property => property.MetadataToken);
        _type = type;
        var getters = RowGetters.For(type);
        _members = [.. properties.Select(property => RowMember.Of(property, getters))];
        Columns = [.. _members.SelectMany(member => member.Columns)];

        var numbers = _members.Where(member => member.Property.PropertyType == typeof(double));
        _requiredNumbers =
        [
            .. numbers.Select(member => (member.Columns[0], getters.Of<double>(member.Property))),
        ];
    }

    public string[] Columns { get; }

    public static RowMap For(Type type) => Maps.GetOrAdd(type, known => new RowMap(known));

    public static Dictionary<string, object?> AsDictionary(object row)
    {
        var map = For(row.GetType());
        return map.Columns.Zip(map.Values(row)).ToDictionary();
    }

    public object?[] Values(object row) => Array.ConvertAll(Cells(row), cell => cell.Boxed);

    public SqlValue[] Cells(object row)
    {
        var cells = new SqlValue[Columns.Length];
        Write(row, cells);
        return cells;
    }

    /// <summary>The first column that must have a number and has none, if any.</summary>
    public string? FirstUncomputed(object row)
    {
        foreach (var (column, get) in _requiredNumbers)
        {
            if (!double.IsFinite(get(row)))
                return column;
        }

        return null;
    }

    public void Write(object row, Span<SqlValue> cells)
    {
        foreach (var member in _members)
        {
            member.Write(row, cells);
            cells = cells[member.Columns.Length..];
        }
    }

    /// <param name="reader">On a row whose columns are <see cref="Columns"/>.</param>
    public object Read(DbDataReader reader)
    {
        var row = RuntimeHelpers.GetUninitializedObject(_type);
        var column = 0;
        foreach (var member in _members)
        {
            member.Property.SetValue(row, member.Read(reader, column));
            column += member.Columns.Length;
        }

        return row;
    }
}
