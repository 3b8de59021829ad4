using LapsePipeline.Store.Loads;

namespace LapsePipeline.Intake.Rejects;

/// <summary>Counts every row set aside, and lists as many as the limit allows.</summary>
internal sealed class RejectLog
{
    private const int ReasonsInSummary = 5;
    private const int MessagesPerReason = 3;

    private readonly Dictionary<RejectReason, ReasonCount> _byReason = [];

    public List<Reject> Listed { get; } = [];

    public long Count { get; private set; }

    public void Add(long line, string? policyId, RejectReason reason, string message)
    {
        Count++;

        // The first row with each reason is listed even past the limit, to serve as its example.
        var reject = new Reject(line, policyId, Json.Name(reason), message);
        var isNewReason = _byReason.TryAdd(reason, new ReasonCount());
        if (isNewReason || Listed.Count < Limits.ListedRejects)
            Listed.Add(reject);

        _byReason[reason].Add(reject);
    }

    /// <summary>The commonest reasons, each with its first example or examples.</summary>
    public List<string> Summary(string file)
    {
        var commonestFirst = _byReason.Values.OrderByDescending(reason => reason.Rows);
        return [.. commonestFirst.Take(ReasonsInSummary).SelectMany(reason => reason.Lines(file))];
    }

    /// <summary>A few different messages are each counted. Many are told as one reason.</summary>
    private sealed class ReasonCount
    {
        private readonly List<MessageCount> _messages = [];

        public long Rows { get; private set; }

        public void Add(Reject reject)
        {
            Rows++;
            if (_messages.Count > MessagesPerReason)
                return;

            var known = _messages.FindIndex(seen => seen.First.Message == reject.Message);
            if (known < 0)
                _messages.Add(new MessageCount(reject, Rows: 1));
            else
                _messages[known] = _messages[known] with { Rows = _messages[known].Rows + 1 };
        }

        public IEnumerable<string> Lines(string file)
        {
            var first = _messages[0].First;
            var isEachTold =
                _messages.Count <= MessagesPerReason
                && first.Reason != Json.Name(RejectReason.ConflictingDuplicate);
            if (!isEachTold)
                return [Line(file, first, Rows, $"are {first.Reason}")];

            return _messages
                .OrderByDescending(seen => seen.Rows)
                .Select(seen => Line(file, seen.First, seen.Rows, "like this"));
        }

        private static string Line(string file, Reject example, long rows, string alike)
        {
            var text = $"{file} line {example.Line}: {example.Message}";
            return rows > 1 ? $"{text} ({rows:N0} rows {alike})" : text;
        }
    }

    private readonly record struct MessageCount(Reject First, long Rows);
}
