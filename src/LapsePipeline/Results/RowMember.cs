using System.Data.Common;
using System.Reflection;
using LapsePipeline.Fitting;
using LapsePipeline.Survival;

namespace LapsePipeline.Results;

/// <summary>One property of a row record, and the columns that hold it.</summary>
internal abstract class RowMember(PropertyInfo property, params string[] columns)
{
    public PropertyInfo Property { get; } = property;

    public string[] Columns { get; } = columns;

    public static RowMember Of(PropertyInfo property, RowGetters getters)
    {
        var name = Json.SnakeCase(property.Name);
        if (property.PropertyType == typeof(ModelKey))
            return new KeyMember(property, getters.Of<ModelKey?>(property));
        if (property.PropertyType != typeof(Estimate))
            return new PlainMember(property, name, getters.Cell(property));

        // The limits of median_months are median_lower and median_upper.
        var stem = name == "median_months" ? "median" : name;
        return new EstimateMember(property, name, stem, getters.Of<Estimate?>(property));
    }

    /// <summary>Puts its value in a row into the first of <paramref name="cells"/>.</summary>
    public abstract void Write(object row, Span<SqlValue> cells);

    public abstract object? Read(DbDataReader reader, int firstColumn);

    private sealed class KeyMember(PropertyInfo property, Func<object, ModelKey?> get)
        : RowMember(property, "segment", "model", "distribution")
    {
        public override void Write(object row, Span<SqlValue> cells)
        {
            var key = get(row);
            cells[0] = SqlValue.Of(key?.Segment);
            cells[1] = SqlValue.Of(key?.Model);
            cells[2] = SqlValue.Of(key?.Distribution);
        }

        public override object Read(DbDataReader reader, int firstColumn) =>
            new ModelKey(
                Segment: reader.GetString(firstColumn),
                Model: reader.GetString(firstColumn + 1),
                Distribution: reader.GetString(firstColumn + 2)
            );
    }

    private sealed class EstimateMember(
        PropertyInfo property,
        string name,
        string stem,
        Func<object, Estimate?> get
    ) : RowMember(property, name, $"{stem}_lower", $"{stem}_upper")
    {
        public override void Write(object row, Span<SqlValue> cells)
        {
            var estimate = get(row);
            cells[0] = SqlValue.Of(estimate?.Value);
            cells[1] = SqlValue.Of(estimate?.Lower);
            cells[2] = SqlValue.Of(estimate?.Upper);
        }

        public override object? Read(DbDataReader reader, int firstColumn)
        {
            double? Number(int column) => reader.IsDBNull(column) ? null : reader.GetDouble(column);

            if (Number(firstColumn) is not { } value)
                return null;
            return new Estimate(value, Number(firstColumn + 1), Number(firstColumn + 2));
        }
    }

    private sealed class PlainMember(PropertyInfo property, string name, Func<object, SqlValue> get)
        : RowMember(property, name)
    {
        private readonly Type _type = Nullable.GetUnderlyingType(property.PropertyType)
            ?? property.PropertyType;

        public override void Write(object row, Span<SqlValue> cells) => cells[0] = get(row);

        public override object? Read(DbDataReader reader, int firstColumn)
        {
            if (reader.IsDBNull(firstColumn))
                return null;
            if (!_type.IsEnum)
                return Convert.ChangeType(reader.GetValue(firstColumn), _type);

            var member = reader.GetString(firstColumn).Replace("_", "", StringComparison.Ordinal);
            return Enum.Parse(_type, member, ignoreCase: true);
        }
    }
}
