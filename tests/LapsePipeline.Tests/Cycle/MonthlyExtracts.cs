namespace LapsePipeline.Tests.Cycle;

/// <summary>
/// A book as its system would have reported it at each month end. A tenth of the exits come up to
/// three months late, and one policy in force in fifty is for a while shown as lapsed.
/// </summary>
internal sealed class MonthlyExtracts
{
    public const string Header = "policy_id,inception_date,exit_date,status,kind";

    private readonly List<Life> _lives = [];

    /// <param name="rows">Each with id, inception, exit, status and then other columns.</param>
    public MonthlyExtracts(IEnumerable<string[]> rows)
    {
        var random = new Random(14);
        foreach (var row in rows)
        {
            var inception = DateOnly.Parse(row[1]);
            DateOnly? exit = row[3] is "Active" or "In force" ? null : DateOnly.Parse(row[2]);
            var isReinstated = exit is null && random.Next(50) == 0;
            _lives.Add(
                new Life
                {
                    Id = row[0],
                    Inception = inception,
                    Exit = exit,
                    Status = row[3],
                    Kind = row[4],
                    DaysLate = random.Next(10) == 0 ? random.Next(92) : 0,
                    UndoneLapse = isReinstated ? inception.AddDays(random.Next(1_500)) : null,
                }
            );
        }
    }

    /// <summary>Two in five of those in force lapse within the four weeks up to a day.</summary>
    public void AddMassLapse(DateOnly day)
    {
        var random = new Random(27);
        for (var place = 0; place < _lives.Count; place++)
        {
            var life = _lives[place];
            var exit = day.AddDays(-random.Next(28));
            var isInForce = life.Inception < exit && !(life.Exit <= day);
            if (isInForce && random.Next(5) < 2)
                _lives[place] = life with { Exit = exit, Status = "Lapsed", UndoneLapse = null };
        }
    }

    /// <summary>One policy in a hundred, in force or not, moves to a kind that is new.</summary>
    public void CorrectSomeKinds()
    {
        for (var place = 0; place < _lives.Count; place += 100)
            _lives[place] = _lives[place] with { Kind = "Orphan" };
    }

    public List<string> RowsAt(DateOnly day) =>
        [.. _lives.Where(life => life.Inception <= day).Select(life => life.RowAt(day))];

    private sealed record Life
    {
        private const int DaysToReinstate = 45;

        public required string Id { get; init; }
        public required DateOnly Inception { get; init; }
        public required DateOnly? Exit { get; init; }
        public required string Status { get; init; }
        public required string Kind { get; init; }
        public required int DaysLate { get; init; }
        public required DateOnly? UndoneLapse { get; init; }

        public string RowAt(DateOnly day)
        {
            var ending = ",Active";
            if (Exit?.AddDays(DaysLate) <= day)
                ending = $"{Exit:O},{Status}";
            else if (UndoneLapse <= day && day < UndoneLapse?.AddDays(DaysToReinstate))
                ending = $"{UndoneLapse:O},Lapsed";
            return $"{Id},{Inception:O},{ending},{Kind}";
        }
    }
}
