using Dapper;
using Microsoft.Data.Sqlite;

namespace LapsePipeline.Results.Packed;

/// <summary>The table labels, with those that a run has added and not yet saved.</summary>
internal sealed class Labels
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, long> _ids;
    private readonly List<string> _unsaved = [];
    private long _lastId;

    public Labels(SqliteConnection connection)
    {
        _connection = connection;
        _ids = connection
            .Query<Label>("SELECT label_id AS id, label AS text FROM labels")
            .ToDictionary(label => label.Text, label => label.Id);
        _lastId = connection.ExecuteScalar<long>("SELECT coalesce(max(label_id), 0) FROM labels");
    }

    public long IdOf(string label)
    {
        if (_ids.TryGetValue(label, out var id))
            return id;

        _unsaved.Add(label);
        return _ids[label] = ++_lastId;
    }

    /// <summary>Within the caller's transaction, which may be rolled back and repeated.</summary>
    public void Save()
    {
        using var insert = new TableInsert(_connection, "labels", columns: 2);
        foreach (var label in _unsaved)
            insert.Execute([SqlValue.Of(_ids[label]), SqlValue.Of(label)]);
    }

    public void NoteSaved() => _unsaved.Clear();

    private sealed record Label(long Id, string Text);
}
