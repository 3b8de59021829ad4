namespace LapsePipeline.Tests.Cycle;

/// <summary>
/// An extract of Fixtures/months after something has gone wrong with a fifth of its rows or more.
/// Every row stays valid, so only the book can show it.
/// </summary>
internal sealed record Accident(string Name, string Text)
{
    private const int Inception = 1;
    private const int Exit = 2;
    private const int Status = 3;
    private const int Age = 4;
    private const int Channel = 6;
    private const int Amount = 7;

    private static readonly DateOnly ExtractDay = new(2026, 11, 30);

    // Each is given a row to damage, and the row below it as it was.
    private static readonly (string Name, Action<string[], string[]> Damage)[] Kinds =
    [
        ("ages slip by a row", (row, next) => row[Age] = next[Age]),
        ("channels slip by a row", (row, next) => row[Channel] = next[Channel]),
        ("amounts slip by a row", (row, next) => row[Amount] = next[Amount]),
        ("statuses slip by a row", (row, next) => End(row, next[Status], next[Exit])),
        ("ages in decades", (row, _) => row[Age] = $"{int.Parse(row[Age]) / 10 * 10}"),
        ("ages as at today", (row, _) =>
            row[Age] = $"{int.Parse(row[Age]) + 2026 - Day(row[Inception]).Year}"
        ),
        ("channel takes a default", (row, _) => row[Channel] = "Direct"),
        ("two channels change places", (row, _) => row[Channel] = row[Channel] switch
            {
                "Agent" => "Broker",
                "Broker" => "Agent",
                var other => other,
            }),
        ("premium for sum assured", (row, _) => row[Amount] = $"{int.Parse(row[Amount]) / 40}"),
        ("amounts doubled by a join", (row, _) => row[Amount] = $"{int.Parse(row[Amount]) * 2}"),
        ("inception to the 1st of January", (row, _) =>
            row[Inception] = $"{row[Inception][..4]}-01-01"
        ),
        ("inception to the 1st of the month", (row, _) =>
            row[Inception] = $"{row[Inception][..7]}-01"
        ),
        ("exits after a grace period", (row, _) => MoveExit(row, exit => exit.AddDays(30))),
        ("exits to the year's end", (row, _) =>
            MoveExit(row, exit => new DateOnly(exit.Year, 12, 31))
        ),
        ("exits on their inception", (row, _) =>
            MoveExit(row, _ => Day(row[Inception]).AddDays(1))
        ),
        ("early lapses lost", (row, _) =>
            UndoIf(row, exit => exit < Day(row[Inception]).AddYears(2))
        ),
        ("archived exits lost", (row, _) => UndoIf(row, exit => exit.Year < 2022)),
        ("first term's end as an exit", (row, _) =>
            EndIfInForce(row, Day(row[Inception]).AddYears(1))
        ),
        ("a migration day as an exit", (row, _) => EndIfInForce(row, new DateOnly(2024, 4, 1))),
        ("late lapses as deaths", (row, _) =>
            row[Status] =
                row[Status] == "Lapsed" && int.Parse(row[Age]) > 40 ? "Death" : row[Status]
        ),
    ];

    public static Accident Draw(string[] lines, int seed)
    {
        var random = new Random(seed);
        var (name, damage) = Kinds[seed % Kinds.Length];
        var share = 0.2 + 0.8 * random.NextDouble();
        var rows = lines.Select(line => line.Split(',')).ToList();
        for (var row = 1; row < rows.Count - 1; row++)
        {
            if (random.NextDouble() < share)
                damage(rows[row], rows[row + 1]);
        }

        return new(
            $"{name}, in {share:0%}",
            CycleCase.Text(rows.Select(row => string.Join(',', row)))
        );
    }

    private static DateOnly Day(string text) => DateOnly.Parse(text);

    private static void End(string[] row, string status, string exit)
    {
        if (exit == "" || (Day(exit) > Day(row[Inception]) && Day(exit) <= ExtractDay))
            (row[Status], row[Exit]) = (status, exit);
    }

    private static void EndIfInForce(string[] row, DateOnly exit)
    {
        if (row[Exit] == "")
            End(row, "Lapsed", $"{exit:O}");
    }

    private static void MoveExit(string[] row, Func<DateOnly, DateOnly> move)
    {
        if (row[Exit] != "")
            End(row, row[Status], $"{move(Day(row[Exit])):O}");
    }

    private static void UndoIf(string[] row, Func<DateOnly, bool> isLost)
    {
        if (row[Exit] != "" && isLost(Day(row[Exit])))
            End(row, "Active", "");
    }
}
