using System.Reflection;

namespace LapsePipeline.Results;

/// <summary>
/// Reads the properties of row records through delegates, since a run has millions of rows.
/// </summary>
internal abstract class RowGetters
{
    public static RowGetters For(Type rowType) =>
        (RowGetters)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(rowType))!;

    public abstract Func<object, T> Of<T>(PropertyInfo property);

    /// <summary>For a property that is one column.</summary>
    public Func<object, SqlValue> Cell(PropertyInfo property)
    {
        Func<object, SqlValue> As<T>(Func<T, SqlValue> convert)
        {
            var get = Of<T>(property);
            return row => convert(get(row));
        }

        var type = property.PropertyType;
        if (type.IsEnum)
        {
            var names = Enum.GetValues(type).Cast<Enum>().ToDictionary(Convert.ToInt32, Json.Name);
            return As<int>(member => SqlValue.Of(names[member]));
        }

        // No delegate can give a nullable enum as a number, so it is boxed.
        if (Nullable.GetUnderlyingType(type) is { IsEnum: true } optional)
        {
            var names = Enum.GetValues(optional)
                .Cast<Enum>()
                .ToDictionary(member => member, Json.Name);
            return row => SqlValue.Of(property.GetValue(row) is Enum member ? names[member] : null);
        }

        return type switch
        {
            _ when type == typeof(string) => As<string?>(SqlValue.Of),
            _ when type == typeof(byte[]) => As<byte[]>(SqlValue.Of),
            _ when type == typeof(double) => As<double>(number => SqlValue.Of(number)),
            _ when type == typeof(double?) => As<double?>(SqlValue.Of),
            _ when type == typeof(long) => As<long>(number => SqlValue.Of(number)),
            _ when type == typeof(int) => As<int>(number => SqlValue.Of((long)number)),
            _ when type == typeof(int?) => As<int?>(number => SqlValue.Of((long?)number)),
            _ when type == typeof(bool) => As<bool>(flag => SqlValue.Of(flag)),
            _ when type == typeof(bool?) => As<bool?>(SqlValue.Of),
            _ => throw new NotSupportedException($"No column can hold {property.Name}."),
        };
    }

    private sealed class Typed<TRow> : RowGetters
        where TRow : class
    {
        public override Func<object, T> Of<T>(PropertyInfo property)
        {
            var get = property.GetMethod!.CreateDelegate<Func<TRow, T>>();
            return row => get((TRow)row);
        }
    }
}
