using Dapper;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Reporting.Exports;

/// <summary>Rows as the one table of a new SQLite file.</summary>
internal static class SqliteExport
{
    public static void Write(
        string table,
        List<ExportedTable.Column> columns,
        IEnumerable<object?[]> rows,
        string path
    )
    {
        var target = new SqliteConnectionStringBuilder { DataSource = path, Pooling = false };
        using var connection = new SqliteConnection(target.ToString());
        connection.Open();

        // A file that is not finished is thrown away, so it needs no journal.
        connection.Execute("PRAGMA journal_mode = OFF");
        using var transaction = connection.BeginTransaction();
        var declared = columns.Select(column => $"{Quoted(column.Name)} {column.Type}");
        connection.Execute($"CREATE TABLE {Quoted(table)} ({string.Join(", ", declared)})");

        using var insert = connection.CreateCommand();
        var names = columns.Select((_, position) => $"@p{position}").ToList();
        var parameters = names.ConvertAll(name => insert.Parameters.AddWithValue(name, null));
        insert.CommandText = $"INSERT INTO {Quoted(table)} VALUES ({string.Join(", ", names)})";
        foreach (var row in rows)
        {
            for (var i = 0; i < row.Length; i++)
                parameters[i].Value = row[i] ?? DBNull.Value;

            insert.ExecuteNonQuery();
        }

        transaction.Commit();
    }

    private static string Quoted(string name) =>
        $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
