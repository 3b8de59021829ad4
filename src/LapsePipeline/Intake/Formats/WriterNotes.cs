using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace LapsePipeline.Intake.Formats;

/// <summary>
/// What the program that wrote a Parquet file noted in its footer, where Parquet's own types do
/// not say enough.
/// </summary>
internal sealed class WriterNotes(IReadOnlyDictionary<string, string> notes)
{
    private const string ArrowSchemaKey = "ARROW:schema";
    private const string SparkKeyPrefix = "org.apache.spark.";
    private const string HiveZoneKey = "writer.time.zone";

    private readonly Lazy<Apache.Arrow.Schema?> _arrowSchema = new(() => ReadArrowSchema(notes));

    /// <summary>
    /// INT96 does not say whether it has a zone. Spark and Hive store instants in it, Impala the
    /// time as written, and Arrow either.
    /// </summary>
    public bool IsInstant(string column)
    {
        if (ArrowType(column) is TimestampType stamp)
            return stamp.IsTimeZoneAware;

        var isFromSpark = notes.Keys.Any(key => key.AsSpan().StartsWith(SparkKeyPrefix));
        return isFromSpark || notes.ContainsKey(HiveZoneKey);
    }

    public string? ZoneOf(string column) => (ArrowType(column) as TimestampType)?.Timezone;

    /// <summary>The type that the column had in Arrow, if it came from there.</summary>
    public IArrowType? ArrowType(string column)
    {
        var fields = _arrowSchema.Value?.FieldsList;
        var type = fields?.FirstOrDefault(field => field.Name == column)?.DataType;
        return type is DictionaryType coded ? coded.ValueType : type;
    }

    private static Apache.Arrow.Schema? ReadArrowSchema(IReadOnlyDictionary<string, string> notes)
    {
        if (!notes.TryGetValue(ArrowSchemaKey, out var encoded))
            return null;

        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(encoded));
            return reader.Schema;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The note may name a type that is newer than the library. The file is whole without
            // it, and a date that needed it stays a long number, which is set aside.
            return null;
        }
    }
}
