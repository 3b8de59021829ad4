using System.Net;
using System.Text.Json;
using Dapper;
using LapsePipeline.Publishing;
using LapsePipeline.Reporting;
using LapsePipeline.Results;
using LapsePipeline.Results.Packed;
using LapsePipeline.Store;

namespace LapsePipeline.Operations;

/// <summary>Takes ids out of the messages that are kept outside the store.</summary>
internal sealed class MessageErasure(
    DataDirectory data,
    Redaction redaction,
    CancellationToken cancellation
)
{
    public void FromResults(double patienceSeconds, Action<string> notify)
    {
        using var results = ResultStore.OpenExisting(data);
        if (results is null)
            return;

        var connection = results.Connection;
        var changes = connection
            .Query<string>(Resources.Query("results/message_texts"))
            .Where(message => redaction.IsMentionedIn(message))
            .Select(message => new { message, redacted = redaction.Of(message) })
            .ToList();
        Mirror.MarkBehind(data);
        void Reword() => connection.Execute(Resources.Query("results/redact_message"), changes);

        var writer = new ExclusiveWriter(connection, patienceSeconds, notify);
        writer.Write(Reword, cancellation);

        // Runs that were pruned have left their messages and labels in the free pages.
        new LooseRows(connection, writer, cancellation).DeleteWithLabels();
        writer.Compact(cancellation);
        FromReport(results);
    }

    public void FromWorkerState()
    {
        var state = JsonSerializer.Serialize(WorkerState.Read(data), Json.Output);
        var redacted = redaction.OfJson(state);
        if (redacted != state)
            JsonSerializer.Deserialize<WorkerState>(redacted, Json.Output)?.Save(data);
    }

    private void FromReport(ResultStore results)
    {
        if (!File.Exists(data.Report))
            return;

        var text = WebUtility.HtmlDecode(File.ReadAllText(data.Report));
        if (redaction.IsMentionedIn(text))
            Report.WriteLatest(results, data.Report, cancellation);
    }
}
